import type { ProcessRow } from '../process.ts';
import { COLUMNS, type ColumnKey } from './columns.ts';
import { groupRows, type Grouping } from './grouping.ts';
import { idOf, opensIntoThreadsOf, refreshNode, type TableNode } from './node.ts';
import { searchRows } from './search.ts';

export interface Sort {
  column: ColumnKey;
  descending: boolean;
}

export interface TableView {
  grouping: Grouping;
  sort: Sort;
  query: string;
  showKernelThreads: boolean;
  ownUid: number;
  /** Whether a row is open, given whether it would be if left alone. */
  isOpen(key: string, byDefault: boolean): boolean;
}

export interface TableRow {
  node: TableNode;
  depth: number;
  /** Null for a row that cannot be opened. */
  open: boolean | null;
  /** Its place among its siblings, from 1. */
  position: number;
  siblings: number;
}

export interface Table {
  roots: TableNode[];
  rows: TableRow[];
  /** How many processes the search left. */
  matches: number;
}

function sortNodes(
  nodes: readonly TableNode[],
  { column, descending }: Sort,
): readonly TableNode[] {
  if (nodes.length < 2) return nodes;
  const direction = descending ? -1 : 1;
  return nodes
    .map((node) => ({
      node,
      pinned: node.kind === 'group' && node.pinned ? 1 : 0,
      value: COLUMNS[column].sortValue(node),
      // Equal rows keep one order from refresh to refresh.
      id: idOf(node),
    }))
    .toSorted((a, b) => {
      if (a.pinned !== b.pinned) return b.pinned - a.pinned;
      if (a.value === b.value) return a.id - b.id;
      return a.value < b.value ? -direction : direction;
    })
    .map(({ node }) => node);
}

/** Searches, groups, sorts and flattens the processes into the rows on show. */
export function buildTable(all: readonly ProcessRow[], view: TableView): Table {
  const found = searchRows(all, view.query, view.showKernelThreads);
  return arrangeTable(
    { roots: groupRows(found, view.grouping, { all, ownUid: view.ownUid }), matches: found.length },
    view,
  );
}

const orders = new WeakMap<readonly TableNode[], { sort: Sort; nodes: readonly TableNode[] }>();

/** Siblings among which nothing has changed keep their order without being compared again. */
function sorted(nodes: readonly TableNode[], sort: Sort): readonly TableNode[] {
  const known = orders.get(nodes);
  if (known?.sort === sort) return known.nodes;
  const order = { sort, nodes: sortNodes(nodes, sort) };
  orders.set(nodes, order);
  return order.nodes;
}

/** Sorts and flattens groups that have been made already. */
export function arrangeTable({ roots, matches }: Omit<Table, 'rows'>, view: TableView): Table {
  const searching = view.query.trim() !== '';
  const rows: TableRow[] = [];

  const addRows = (nodes: readonly TableNode[], depth: number): void => {
    sorted(nodes, view.sort).forEach((node, index) => {
      const holdsThreads = opensIntoThreadsOf(node) !== null;
      const canOpen = holdsThreads || node.children.some((child) => child.kind !== 'thread');
      const byDefault = node.openByDefault || (searching && !holdsThreads);
      const open = canOpen ? view.isOpen(node.key, byDefault) : null;
      rows.push({ node, depth, open, position: index + 1, siblings: nodes.length });
      if (open) addRows(node.children, depth + 1);
    });
  };
  addRows(roots, 0);
  return { roots, rows, matches };
}

/** New figures in the old order, for while the user is aiming at a row. */
export function holdTable(table: Table, current: ReadonlyMap<number, ProcessRow>): Table {
  const rows = table.rows.map((row) => {
    const node = refreshNode(row.node, current);
    return node === row.node ? row : { ...row, node };
  });
  return { ...table, rows };
}

/** The nodes with these keys, also inside closed rows. */
export function findNodes(
  roots: readonly TableNode[],
  keys: { has(key: string): boolean },
): TableNode[] {
  const found: TableNode[] = [];
  const visit = (node: TableNode): void => {
    if (keys.has(node.key)) found.push(node);
    node.children.forEach(visit);
  };
  roots.forEach(visit);
  return found;
}
