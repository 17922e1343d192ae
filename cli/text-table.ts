import stringWidth from 'string-width';
import { bold, print } from './output.ts';

export interface TextColumn {
  title: string;
  alignRight?: boolean;
}

/** Cells must be printable already. They are padded by their width on a terminal. */
export function printTable(
  columns: readonly TextColumn[],
  rows: readonly (readonly string[])[],
): void {
  const titles = columns.map(({ title }) => title.toUpperCase());
  const widths = titles.map((title, index) =>
    rows.reduce((widest, row) => Math.max(widest, stringWidth(row[index] ?? '')), title.length),
  );
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, index) => {
        const padding = ' '.repeat((widths[index] ?? 0) - stringWidth(cell));
        return columns[index]?.alignRight ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd();
  print([bold(line(titles)), ...rows.map(line)].join('\n'));
}
