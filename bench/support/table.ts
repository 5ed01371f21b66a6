/** Three significant digits, without an exponent for large numbers. */
export const figure = (x: number): string =>
  Math.abs(x) >= 100 ? Math.round(x).toLocaleString('en') : x.toPrecision(3);

/** A Markdown table that also reads well in a terminal. The first row is its head. */
export function table(rows: (string | number)[][]): string {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)));
  const widths = cells[0].map((_, k) => Math.max(3, ...cells.map((row) => (row[k] ?? '').length)));
  const line = (row: string[]): string =>
    `| ${widths.map((width, k) => (k === 0 ? row[k].padEnd(width) : (row[k] ?? '').padStart(width))).join(' | ')} |`;
  const rule = widths.map((width, k) => (k === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  return [cells[0], rule, ...cells.slice(1)].map(line).join('\n');
}
