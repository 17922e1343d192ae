import { Ban, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Outlook } from '../../core/permissions/plan.ts';
import { useSession } from '../shell/session-store.ts';

/** A lock on what will ask for a password, and a note on what takes one to undo. */
export function OutlookMarks({ outlook }: { outlook: Outlook | undefined }): ReactNode {
  const unlocked = useSession((session) => session.privilege === 'unlocked');
  if (outlook?.access === 'impossible') return <Ban role="img" aria-label="Not possible" />;
  if (!outlook || unlocked) return null;
  if (outlook.access === 'needs-admin') return <Lock role="img" aria-label="Asks for a password" />;
  return outlook.oneWay && <span className="menu-note">password to undo</span>;
}
