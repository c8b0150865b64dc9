/** The digit that a GTIN of 14 should end in. */
export function checkDigit(gtin: string): number {
  let sum = 0;
  for (let at = 0; at < 13; at += 1) sum += (gtin.charCodeAt(at) - 48) * (at % 2 === 0 ? 3 : 1);
  return (10 - (sum % 10)) % 10;
}

export function checksOut(gtin: string): boolean {
  return checkDigit(gtin) === Number(gtin[13]);
}

/** The UPC-A, as 14 digits, that eight digits stand for if they are a UPC-E. */
function expandUpcE(digits: string): string {
  const [system, body, last, check] = [digits[0], digits.slice(1, 6), Number(digits[6]), digits[7]];
  const kept = last < 3 ? 2 : Math.min(last, 5);
  const middle = last < 3 ? `${last}0000` : last < 5 ? '00000' : '0000';
  return `00${system}${body.slice(0, kept)}${middle}${body.slice(kept)}${last < 5 ? '' : last}${check}`;
}

// The published shapes hold this pattern too. It spells out its characters, since processors differ on \s and \d.
const GAP = '[\t-\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff-]*';
const DIGITS = '([0-9]{8}|[0-9]{12,14})';

/** A GS1 Digital Link, an element string with its identifier in brackets, or digits with any spaces and hyphens. */
export const GTIN_PATTERN = [
  `^https?://[^?#]+?/(01|gtin)/${DIGITS}([/?#]|$)`,
  `^[(]01[)] ?${DIGITS}( ?[(]|$)`,
  `^${GAP}(([0-9]${GAP}){8}|([0-9]${GAP}){12,14})$`,
].join('|');
const GTIN = new RegExp(GTIN_PATTERN, 'i');

/** A GTIN of 8, 12, 13 or 14 digits as 14, or undefined for anything else. */
export function toGtin14(written: string): string | undefined {
  if (/^[1-9]\d{12}$/.test(written)) return `0${written}`;
  const match = GTIN.exec(written);
  if (!match) return undefined;
  const [, , inLink, , inElement] = match;
  const digits = inLink ?? inElement ?? written.replace(/\D/g, '');
  const gtin = digits.padStart(14, '0');
  // Eight digits that start with 0 are no public GTIN-8. With 1 they may be either, and the check digit tells.
  if (!gtin.startsWith('0000000') && !(gtin.startsWith('0000001') && !checksOut(gtin))) return gtin;
  const expanded = expandUpcE(gtin.slice(6));
  return checksOut(expanded) ? expanded : gtin;
}

/** `4.00638E+12`, as a spreadsheet shows and saves a long number. */
export function isRounded(written: string): boolean {
  return /^\d(?:[.,]\d+)?E\+?(?:0?[7-9]|1[0-3])$/i.test(written) && /[.,+]/.test(written);
}

export const ROUNDED_GTIN = {
  message: 'is a GTIN that a spreadsheet rounded, so its last digits are lost',
  help: 'format the column as text, and enter the GTINs again from their source',
} as const;
