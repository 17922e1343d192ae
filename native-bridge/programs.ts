import { accessSync, constants } from 'node:fs';

// Not PATH: a program that asks for a password must be the system's own.
const SYSTEM_DIRECTORIES = ['/run/wrappers/bin', '/usr/bin', '/bin', '/usr/local/bin'];

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findSystemProgram(name: string): string | null {
  return SYSTEM_DIRECTORIES.map((directory) => `${directory}/${name}`).find(isExecutable) ?? null;
}
