import { printable, quoted } from '../../core/text.ts';
import { applyChange } from '../../engine/change/change.ts';
import { replaceProcess, ownLastArguments } from '../../engine/host.ts';
import { consentOf, withEngine } from '../consent.ts';
import type { ConsentFlags, SettingFlags } from '../flags.ts';
import { EXIT_CODES, tell } from '../output.ts';
import { requireChange } from '../read-flags.ts';
import { tellReport } from '../report-output.ts';

// As nice(1) and the shells report them.
const EXIT_NOT_EXECUTABLE = 126;
const EXIT_NOT_FOUND = 127;

/** Changes this very thread and then becomes the command, so signals and status need no relay. */
export async function run(
  command: readonly string[],
  flags: SettingFlags & ConsentFlags,
): Promise<number> {
  const [program = ''] = command;
  const change = requireChange(flags);
  const report = await withEngine((engine) =>
    applyChange(engine, {
      targets: [{ kind: 'thread', id: process.pid }],
      change,
      ...consentOf(flags),
      becomes: printable(program),
    }),
  );
  if (report.status !== 'done') {
    tellReport({ ...report, headline: `${printable(program)} was not started.` }, [
      'needs-confirmation',
      'one-way',
    ]);
    return EXIT_CODES.failed;
  }

  // The package's launcher sets this, and it would turn any Electron app into plain Node.
  if (process.versions.electron) delete process.env.ELECTRON_RUN_AS_NODE;
  const errno = replaceProcess(ownLastArguments(command.length));
  const cause =
    errno === 'ENOENT' ? 'there is no such command' : `it cannot be executed (${errno})`;
  tell(`${quoted(program)} was not started: ${cause}.`);
  return errno === 'ENOENT' ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE;
}
