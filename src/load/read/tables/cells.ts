import { checksOut, toGtin14 } from '../../../rules/scope/gtins.js';
import { truthOf } from '../statement.js';

/** A spreadsheet saves a boolean in its own language, and people tick a box with an `x`. */
const TRUE = /^(?:x|✓|✔|wahr|vrai|verdadero|verdadeiro|vero|waar|sant|prawda)$/i;
const FALSE = /^(?:falsch|faux|falso|onwaar|falskt|fałsz)$/i;

export function plainBoolean(text: string): string {
  return String((TRUE.test(text) || (FALSE.test(text) ? false : truthOf(text))) ?? text);
}

/** A whole number without what a number format adds: `1,000`, `3.00`, `1.2E+03`. One that was rounded stays as it is. */
export function plainInteger(written: string): string {
  if (/^\d+$/.test(written)) return written;
  const text = written.normalize('NFKC').replace(/^'/, '');
  const [, first, fraction = '', power] = /^(\d)(?:[.,](\d+))?E\+?(\d+)$/i.exec(text) ?? [];
  if (first && (fraction.length === Number(power) || Number(power) < 6)) {
    const number = Number(`${first}.${fraction}e${power}`);
    return Number.isSafeInteger(number) ? String(number) : written;
  }
  const [, whole] = /^(-?[1-9]\d{0,2}(?:[,.'’ ]\d{3})+|-?\d+)(?:[.,]0{1,2})?$/.exec(text) ?? [];
  return whole?.replace(/[^\d-]/g, '') ?? written;
}

/** Undoes what a spreadsheet does to a GTIN that it takes for a number, where no digit is in doubt. */
export function restoredGtin(text: string): string {
  const digits = plainInteger(text);
  if (!/^(?:\d{6,7}|\d{9,11})$/.test(digits)) return digits;
  const padded = digits.padStart(digits.length < 8 ? 8 : 12, '0');
  return checksOut(toGtin14(padded) as string) ? padded : digits;
}

/** A GTIN that was rounded to six digits, and later written out in full. */
export function endsInRounding(text: string): boolean {
  return /^\d{6}0{6,8}$/.test(text) && !checksOut(text.padStart(14, '0'));
}

export function linesOf(text: string): string[] {
  return text.includes('\n') ? text.split('\n').flatMap((line) => line.trim().replace(/^[-*•]\s+/, '') || []) : [text];
}

/** The ids or types in a cell. In a full IRI, a comma or semicolon separates only before a space or another IRI. */
export function namesIn(text: string): string[] {
  const separator = text.includes('://') ? /\n|[,;](?=\s|https?:|$)/ : /[\n,;]/;
  return text.split(separator).flatMap((name) => name.trim() || []);
}
