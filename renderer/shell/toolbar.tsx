import { Pause, Play, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { GROUPING_KEYS, GROUPING_LABELS } from '../../core/table/grouping.ts';
import { IconButton } from '../controls/icon-button.tsx';
import { SearchField } from '../controls/search-field.tsx';
import { Select } from '../controls/select.tsx';
import { useRules } from '../rules/rules-store.ts';
import { enterTable } from '../table/table-focus.ts';
import { setQuery, useTable } from '../table/table-store.ts';
import { setPaused } from './connect.ts';
import { Padlock } from './padlock.tsx';
import { useSession, type Page } from './session-store.ts';
import { ViewMenu } from './view-menu.tsx';
import { changeView, useView } from './view-store.ts';

const TABS: [Page, string][] = [
  ['processes', 'Processes'],
  ['rules', 'Rules'],
  ['history', 'History'],
  ['doctor', 'Doctor'],
];

function TableTools(): ReactNode {
  const query = useTable((state) => state.query);
  const grouping = useView((view) => view.grouping);
  const paused = useSession((session) => session.paused);
  return (
    <>
      <SearchField
        label="Search name, PID, user"
        value={query}
        onChange={setQuery}
        onEnter={enterTable}
      />
      <label className="grouping">
        <span>Group</span>
        <Select
          aria-label="Group by"
          value={grouping}
          choices={GROUPING_KEYS}
          labels={GROUPING_LABELS}
          onChange={(choice) => changeView({ grouping: choice })}
        />
      </label>
      <IconButton
        icon={paused ? Play : Pause}
        label={paused ? 'Resume refreshing' : 'Pause refreshing'}
        onClick={() => setPaused(!paused)}
      />
    </>
  );
}

export function Toolbar(): ReactNode {
  const current = useSession((session) => session.page);
  const hasBadRules = useRules((state) => state.problems > 0);
  return (
    <header className="toolbar">
      <nav aria-label="Pages">
        {TABS.map(([page, label]) => (
          <button
            key={page}
            aria-current={page === current ? 'page' : undefined}
            onClick={() => useSession.setState({ page })}
          >
            {label}
            {page === 'rules' && hasBadRules && (
              <TriangleAlert className="warning" role="img" aria-label="with problems" />
            )}
          </button>
        ))}
      </nav>
      <div className="toolbar-tools">
        {current === 'processes' && <TableTools />}
        <ViewMenu />
        <Padlock />
      </div>
    </header>
  );
}
