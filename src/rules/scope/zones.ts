import { memoize } from '../../common/collections.js';

/** A zone's distance from UTC at an instant, in milliseconds; undefined for a zone that does not exist. */
export const offsetIn = memoize((zone: string): ((instant: number) => number | undefined) => {
  const fixed = fixedOffset(zone);
  if (fixed !== undefined) return () => fixed;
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
