const UNITS = new Map<string, number>(
  Object.entries({
    'ms millisecond': 1,
    's sec second': 1000,
    'm min minute': 60_000,
    'h hr hour': 3_600_000,
    'd day': 86_400_000,
    'w week': 604_800_000,
  }).flatMap(([names, ms]) =>
    names
      .split(' ')
      .flatMap((name) => [
        [name, ms] as const,
        ...(name.length > 1 && name !== 'ms' ? [[`${name}s`, ms] as const] : []),
      ]),
  ),
);

/** `7d`, `1h30m`, `15 minutes` or `PT5M` in milliseconds. Months and years have no fixed length, and are not read. */
export function readDuration(written: string): number | undefined {
  const text = written.trim();
  const iso = /^P(\d+W)?(\d+D)?(?:T(\d+H)?(\d+M)?(\d+S)?)?$/i.exec(text);
  // A lone capital M could as well mean months.
  if (!iso && /\d\s*M(?![A-Za-z])/.test(text)) return undefined;
  const parts = (iso ? iso.slice(1).join('') : text).toLowerCase().split(/(?<=[a-z])\s*(?=\d)/);
  const total = parts.reduce((sum, part) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/.exec(part) ?? [];
    return sum + Number(amount) * (UNITS.get(unit) ?? NaN);
  }, 0);
  return total > 0 ? total : undefined;
}
