import type { Check } from '../../core/machine.ts';

export function check(
  id: string,
  title: string,
): (status: Check['status'], finding: string, consequence: string) => Check {
  return (status, finding, consequence) => ({ id, title, status, finding, consequence });
}
