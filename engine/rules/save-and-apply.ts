import { mergeReports, type Report } from '../../core/change/report.ts';
import { describeMatch, matchIdentity } from '../../core/rules/rule.ts';
import type { ServiceStatus } from '../../core/rules/views.ts';
import { listPids } from '../../native-bridge/proc/stat.ts';
import { Applier } from './applier.ts';
import { applyRules } from './apply-rules.ts';
import type { PreviewRequest } from './preview.ts';
import { saveRule, type SaveOptions } from './save.ts';
import { systemServiceStatus } from './service.ts';

const SYSTEM_NOTES: Record<ServiceStatus['system'], string | null> = {
  running: null,
  stopped: 'The system service applies it once it is running.',
  'not-installed':
    'Nothing applies it yet: the system service comes with the package. Without it, run "sudo nicety daemon --system".',
};

/** Whoever saves a rule while looking at its matches means those too, whatever they were set to. */
export async function saveAndApply(
  { engine, rules }: Applier,
  request: PreviewRequest,
  options: SaveOptions,
): Promise<Report> {
  const { draft, scope } = request;
  await saveRule(request, options);
  rules.refresh();
  const identity = matchIdentity(draft.match);
  const reports = await applyRules(
    engine,
    rules,
    scope === 'user' && draft.enabled ? listPids() : [],
    {
      mode: 'force',
      elevate: false,
      only: ({ match }) => matchIdentity(match) === identity,
    },
  );
  const merged = mergeReports(reports);
  const subject = `the ${scope === 'system' ? 'system ' : ''}rule for ${describeMatch(draft.match)}`;
  const note = scope === 'system' && draft.enabled && SYSTEM_NOTES[systemServiceStatus()];
  return {
    ...merged,
    id: null,
    status: merged.status === 'done' ? 'done' : 'partial',
    headline: `${draft.enabled ? 'Saved' : 'Switched off'} ${subject}. ${merged.headline}`.trim(),
    details: [...merged.details, ...(note ? [note] : [])],
  };
}
