import { lazy } from './collections.js';
import { printable } from './text.js';

const segmenter = lazy(() => new Intl.Segmenter());

/** Columns on a terminal: East Asian characters and emoji take two. */
function width(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return [...segmenter().segment(text)].reduce(
    (sum, { segment }) =>
      sum + (/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{Emoji_Presentation}\uff01-\uff60]/u.test(segment) ? 2 : 1),
    0,
  );
}

/** One long cell pads no other row beyond this. */
const MAX_PADDING = 90;

export function textTable(header: readonly string[], rows: readonly (readonly string[])[], indent = ''): string {
  const lines = [header, ...rows].map((cells) => cells.map(printable));
  const widths = header.map((_, column) =>
    Math.min(
      MAX_PADDING,
      lines.reduce((widest, cells) => Math.max(widest, width(cells[column] ?? '')), 0),
    ),
  );
  lines.splice(
    1,
    0,
    widths.map((columns) => '-'.repeat(columns)),
  );
  const padded = (cell: string, column: number) => cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - width(cell)));
  return lines.map((cells) => `${indent}${cells.map(padded).join('  ').trimEnd()}\n`).join('');
}

export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|~&#!]/g, '\\$&');
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) => `| ${cells.join(' | ')} |\n`;
  return [header.map(escapeMarkdown), header.map(() => '---'), ...rows.map((cells) => cells.map(escapeMarkdown))]
    .map(line)
    .join('');
}
