import { spreadsheetCsv } from '../csv.js';
import type { Diagnostic, Formatter } from './diagnostic.js';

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

/** A row for each warning of the run, and then one for each diagnostic. */
export const toCsv: Formatter = ({ diagnostics, warnings }) => {
  const rows: Partial<Diagnostic>[] = [
    ...warnings.map((message) => ({ outcome: 'noted', severity: 'warning', code: 'run-warning', message }) as const),
    ...diagnostics,
  ];
  return spreadsheetCsv([COLUMNS, ...rows.map((row) => COLUMNS.map((column) => String(row[column] ?? '')))]);
};
