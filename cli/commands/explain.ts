import { describeChange, fullKeysOf, SPELLINGS } from '../../core/settings/full-change.ts';
import { forecast } from '../../core/share/forecast.ts';
import { forecastIo } from '../../core/share/io-forecast.ts';
import { detailsFor, reasonFor, shareText } from '../../core/share/reasons.ts';
import { study } from '../../engine/share/study.ts';
import type { JsonFlag, SettingFlags, TargetFlags } from '../flags.ts';
import { bold, EXIT_CODES, print, printJson, tell } from '../output.ts';
import { readChange, requireTargets } from '../read-flags.ts';

const rounded = (share: number): number => Math.round(share * 1000) / 1000;

export async function explain(
  flags: TargetFlags & SettingFlags & JsonFlag & { effective?: boolean },
): Promise<number> {
  const change = readChange(flags);
  const found = await study(requireTargets(flags), new Set([process.pid]));
  if (!found.ok) {
    const unknown = { verdict: 'unknown', reason: found.error };
    if (flags.json)
      printJson({ cpu: { ...unknown, lever: null, shareNow: 0, shareAfter: 0 }, io: unknown });
    tell(found.error);
    return EXIT_CODES.failed;
  }

  const { subject, scene, diskUse, settings, problems } = found.value;
  const plain = forecast(scene, change);
  const cpu = flags.effective ? forecast(scene, change, plain.needed) : plain;
  const lever = cpu.lever && SPELLINGS[cpu.lever].flag;
  const [reason, details] = [reasonFor(scene, cpu, change), detailsFor(scene, cpu)];
  const io = forecastIo(diskUse, settings, change);
  problems.forEach(tell);

  if (flags.json) {
    const competitors = cpu.competitors.map((each) => ({ ...each, share: rounded(each.share) }));
    printJson({
      cpu: {
        verdict: cpu.verdict,
        lever,
        shareNow: rounded(cpu.shareNow),
        shareAfter: rounded(cpu.shareAfter),
        reason,
        details,
        competitors,
      },
      io: { ...io, disks: diskUse.disks },
    });
  } else {
    const isChanging = fullKeysOf(change).length > 0;
    const advice =
      cpu.needed.length > 0 && !flags.effective
        ? [
            `What counts against other programs is --${lever}; --effective moves it along with --nice.`,
          ]
        : [];
    const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
    print(
      [
        isChanging ? `${subject}, if set to ${describeChange(change)}` : subject,
        '',
        bold(`CPU share: ${shareText(cpu, isChanging)}`),
        ...indented([reason, ...advice, ...details]),
        '',
        bold('Disk'),
        ...indented([
          io.reason,
          ...io.details,
          ...io.commands.map((command) => `For class and level to count: ${command}`),
        ]),
      ].join('\n'),
    );
  }
  return problems.length > 0 ? EXIT_CODES.partial : EXIT_CODES.done;
}
