import './table.css';
import { CircleX, Hourglass, Pause, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { quoted } from '../../core/text.ts';
import { EmptyState } from '../controls/empty-state.tsx';
import { Inspector } from '../inspector/inspector.tsx';
import { LoadStrip } from '../load/load-strip.tsx';
import { ProcessMenu } from '../menu/process-menu.tsx';
import { setPaused, start } from '../shell/connect.ts';
import { useSession } from '../shell/session-store.ts';
import { ProcessTable } from './process-table.tsx';
import { setQuery, useTable } from './table-store.ts';

function TableArea(): ReactNode {
  const rows = useTable((state) => state.table?.rows);
  const query = useTable((state) => state.query);
  const failure = useSession((session) => session.failure);
  if (failure) {
    return (
      <EmptyState icon={CircleX} title="The processes cannot be read">
        <p>{failure}</p>
        <button onClick={() => void start()}>Try again</button>
      </EmptyState>
    );
  }
  if (!rows) return <EmptyState icon={Hourglass} title="Reading the processes…" />;
  return (
    <div className={rows.length === 0 ? 'table-area no-rows' : 'table-area'}>
      <ProcessTable rows={rows} />
      {rows.length === 0 && (
        <EmptyState icon={SearchX} title={`No process matches ${quoted(query)}`}>
          <p>The search looks at names, PIDs, users and command lines.</p>
          <button onClick={() => setQuery('')}>Clear the search</button>
        </EmptyState>
      )}
    </div>
  );
}

export function ProcessesPage(): ReactNode {
  const paused = useSession((session) => session.paused);
  return (
    <>
      {paused && (
        <div className="banner">
          <Pause />
          <p>Refreshing is paused, so these figures are not current.</p>
          <button onClick={() => setPaused(false)}>Resume</button>
        </div>
      )}
      <LoadStrip />
      <div className="processes">
        <TableArea />
        <Inspector />
      </div>
      <ProcessMenu />
    </>
  );
}
