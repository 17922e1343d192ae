import { selectRow } from './selection.ts';
import { useTable } from './table-store.ts';

export const TABLE_ID = 'processes';

export function rowId(key: string): string {
  return `row-${encodeURIComponent(key)}`;
}

export function tableElement(): HTMLElement | null {
  return document.getElementById(TABLE_ID);
}

/** From the search field to the best match: the PID that was typed, or else the first process. */
export function enterTable(): void {
  const { table, query } = useTable.getState();
  const pids =
    table?.rows.map(({ node }) => (node.kind === 'process' ? node.process.pid : null)) ?? [];
  const exact = pids.indexOf(Number(query));
  selectRow(exact >= 0 ? exact : pids.findIndex(Boolean), 'only');
  tableElement()?.focus();
}
