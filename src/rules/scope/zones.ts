import { memoize } from '../../common/collections.js';
import { quote } from '../../common/text.js';

/** `Intl` guesses at other abbreviations: it takes `BST` for Dhaka, and `EST` for Panama, which has no summer time. */
const PLAIN_ABBREVIATION = /^(?:utc|uct|gmt|wet|cet|met|eet|jst|hst|prc|roc|rok)$/i;

function isAmbiguous(zone: string): boolean {
  return /^[a-z]{3}$/i.test(zone.trim()) && !PLAIN_ABBREVIATION.test(zone.trim());
}

/** Why a zone cannot be used, if it cannot. */
export function zoneError(zone: string): string | undefined {
  if (offsetIn(zone)(0) !== undefined) return undefined;
  return isAmbiguous(zone)
    ? `${quote(zone)} may stand for more than one time zone; name one such as \`Europe/Dublin\``
    : `${quote(zone)} is not a time zone such as \`Europe/Dublin\``;
}

/** A zone's distance from UTC at an instant, in milliseconds; undefined for a zone that is unknown or ambiguous. */
export const offsetIn = memoize((zone: string): ((instant: number) => number | undefined) => {
  const fixed = fixedOffset(zone);
  if (fixed !== undefined) return () => fixed;
  if (isAmbiguous(zone)) return () => undefined;
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone.trim(), timeZoneName: 'longOffset' });
    // Asking takes microseconds, and a request asks for the same second many times.
    let last: { second: number; offset: number | undefined } | undefined;
    return (instant) => {
      const second = Math.floor(instant / 1000);
      if (last?.second !== second)
        last = {
          second,
          offset: fixedOffset(format.formatToParts(instant).find(({ type }) => type === 'timeZoneName')?.value ?? ''),
        };
      return last.offset;
    };
  } catch {
    return () => undefined;
  }
});

function fixedOffset(zone: string): number | undefined {
  const match = /^(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d{1,2})(?::?(\d{2}))?(?::(\d{2}))?)$/i.exec(zone.trim());
  if (!match) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  if (Number(hours) > 23 || Number(minutes) > 59) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
