import { applyChange, type ChangeRequest } from '../../engine/change/change.ts';
import { consentOf, withEngine } from '../consent.ts';
import type { ConsentFlags, JsonFlag, SettingFlags, TargetFlags } from '../flags.ts';
import { requireChange, requireTargets } from '../read-flags.ts';
import { finishReport } from '../report-output.ts';

export interface SetFlags extends TargetFlags, SettingFlags, ConsentFlags, JsonFlag {
  dryRun?: boolean;
  effective?: boolean;
}

export async function set(flags: SetFlags): Promise<number> {
  const request: ChangeRequest = {
    targets: requireTargets(flags),
    change: requireChange(flags),
    dryRun: flags.dryRun,
    effective: flags.effective ? 'yes' : 'no',
    ...consentOf(flags),
  };
  const report = await withEngine((engine) => applyChange(engine, request));
  return finishReport(report, flags.json, flags.dryRun);
}
