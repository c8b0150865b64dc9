import { spreadsheetCsv } from '../csv.js';
import { CELL_FIELDS, type Diagnostic, type Formatter } from './diagnostic.js';

const COLUMNS = [
  'outcome',
  'severity',
  'code',
  'file',
  'line',
  'column',
  'message',
  'help',
  'name',
  'node',
  'property',
] as const;

/** Where the run has a feed, the item and what to change in it come first. */
const FEED_COLUMNS = [...CELL_FIELDS, 'message', 'outcome', 'severity', 'code', 'file', 'line', 'column'] as const;

/** A row for each warning of the run, and then one for each diagnostic. */
export const toCsv: Formatter = ({ diagnostics, warnings, hasFeeds }) => {
  const rows: Partial<Diagnostic>[] = [
    ...warnings.map((message) => ({ outcome: 'noted', severity: 'warning', code: 'run-warning', message }) as const),
    ...diagnostics,
  ];
  const columns = hasFeeds ? FEED_COLUMNS : COLUMNS;
  const cells = rows
    .map((row) => ({ ...row, ...row.cell }))
    .map((row) => columns.map((column) => String(row[column] ?? '')));
  return spreadsheetCsv([columns, ...cells]);
};
