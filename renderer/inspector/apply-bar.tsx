import { Ban, Lock, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Outlook } from '../../core/permissions/plan.ts';
import { discardDraft } from './inspector-store.ts';

interface Props {
  /** Why the draft cannot be applied as it is. */
  error: string | null;
  outlook: Outlook | undefined;
}

function Caveat({ error, outlook }: Props): ReactNode {
  const problem = error ?? (outlook?.access === 'impossible' ? outlook.reason : null);
  if (problem) {
    return (
      <p className="note bad" role="alert">
        <Ban />
        {problem}
      </p>
    );
  }
  if (!outlook?.reason && !outlook?.oneWay) return null;
  return (
    <p className="note quiet">
      {outlook.reason ? <Lock /> : <Undo2 />}
      {outlook.reason ?? 'Taking this back needs a password.'}
    </p>
  );
}

export function ApplyBar(props: Props): ReactNode {
  return (
    <div className="apply-bar">
      <Caveat {...props} />
      <div className="actions">
        <button type="button" onClick={discardDraft}>
          Discard
        </button>
        <button type="submit" className="primary" disabled={props.error !== null}>
          Apply
        </button>
      </div>
    </div>
  );
}
