/** A spreadsheet would run a cell that starts like a formula, and an apostrophe keeps it text. */
export function guardFormula(text: string): string {
  return /^(?:\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
}

/** Undoes `guardFormula`. An apostrophe that has a partner is a quote, and stays. */
export function unguardFormula(text: string): string {
  const isGuarded = text.startsWith("'") && guardFormula(text.slice(1)) === text;
  return isGuarded && !/^'[^;\n]*'\s*(?:[;,\n]|$)/.test(text) ? text.slice(1).trim() : text;
}

export function csvField(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function spreadsheetCsv(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => `${row.map((text) => csvField(guardFormula(text))).join(',')}\r\n`).join('');
}
