import { groupBy, unique } from '../../../common/collections.js';
import { spreadsheetCsv } from '../../../common/csv.js';
import { textTable } from '../../../common/table.js';
import { count, printable } from '../../../common/text.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import type { Coverage } from '../types.js';

type CoverageCell = Coverage['cells'][number];

const said = ({ level, atBest }: CoverageCell) => `${level ?? 'NONE'}${atBest === level ? '' : ` (partly ${atBest})`}`;

/** A grid for each brand and risk tag. One that is the same all over takes a line. */
export function coverageText({ cells }: Coverage): string {
  const parts = [...groupBy(cells, ({ brand, riskTag }) => `${brand} ${riskTag}`).values()].map((own) => {
    const first = own[0] as CoverageCell;
    const title = printable(`${lastSegment(first.brand)}, ${first.riskTag}`);
    if (own.every((cell) => said(cell) === said(first))) return `${title}: ${said(first)} everywhere\n`;
    const channels = unique(own.map(({ channel }) => channel));
    const rows = [...groupBy(own, ({ region }) => region)].map(([region, row]) => [
      region,
      ...channels.map((channel) =>
        row
          .filter((cell) => cell.channel === channel)
          .map(said)
          .join(),
      ),
    ]);
    return `${title}:\n${textTable(['region', ...channels], rows, '  ')}`;
  });
  const holes = cells.filter(({ level }) => level === null).length;
  return `${parts.join('')}\n${count(holes, 'hole')} in ${count(cells.length, 'cell')}\n`;
}

export function coverageCsv({ cells }: Coverage): string {
  const rows = cells.map(({ brand, riskTag, region, channel, level, atBest, policies, request }) => [
    brand,
    riskTag,
    region,
    channel,
    level ?? 'none',
    atBest ?? 'none',
    policies.join(' '),
    JSON.stringify(request),
  ]);
  return spreadsheetCsv([['brand', 'riskTag', 'region', 'channel', 'level', 'atBest', 'policies', 'request'], ...rows]);
}
