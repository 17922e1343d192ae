import { Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/icon-button.tsx';
import { dismissNotice, useSession } from './session-store.ts';

export function Notices(): ReactNode {
  return useSession((session) => session.notices).map((notice) => (
    <div key={notice} className="banner" role="alert">
      <Info />
      <p>{notice}</p>
      <IconButton icon={X} label="Dismiss" onClick={() => dismissNotice(notice)} />
    </div>
  ));
}
