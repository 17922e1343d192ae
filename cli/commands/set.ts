import { applyChange } from '../../engine/change/change.ts';
import { consentOf, withEngine } from '../consent.ts';
import type { ConsentFlags, JsonFlag, SettingFlags, TargetFlags } from '../flags.ts';
import { requireChange, requireTargets } from '../read-flags.ts';
import { finishReport } from '../report-output.ts';

export interface SetFlags extends TargetFlags, SettingFlags, ConsentFlags, JsonFlag {
  dryRun?: boolean;
}

export async function set(flags: SetFlags): Promise<number> {
  const request = {
    targets: requireTargets(flags),
    change: requireChange(flags),
    dryRun: flags.dryRun,
    ...consentOf(flags),
  };
  const report = await withEngine((engine) => applyChange(engine, request));
  return finishReport(report, flags.json, flags.dryRun);
}
