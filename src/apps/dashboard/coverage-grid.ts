import type { Coverage } from '../../govern/analysis/types.js';
import { groupBy, unique } from '../../common/collections.js';
import { count, thousands } from '../../common/text.js';
import { html, type Content } from '../../govern/report/html/markup.js';
import { badge, capitalised, grid, panel, rest, scrolling, type Display } from '../../govern/report/html/parts.js';
import type { NameOf } from '../../govern/report/html/rows.js';
import type { BrandRequest } from '../../resolve/types.js';
import { link, listed } from './route.js';

type GridCell = Coverage['cells'][number];

export function explorerLink({ facets = {}, ...named }: BrandRequest): string {
  const texts = Object.entries(named).filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  const further = Object.entries(facets).map((pair) => pair.join('='));
  return link('explorer', { ...Object.fromEntries(texts), facets: further.join(',') });
}

/** A hole has its own word, sign and hatching, so that it shows without colour. */
function cellOf(cell: GridCell | undefined, nameOf: NameOf): Content {
  if (!cell) return html`<td></td>`;
  const { region, channel, level, atBest, policies, request } = cell;
  const word = level ? capitalised(level) : atBest ? 'Partial hole' : 'Hole';
  const best = atBest && atBest !== level && `${atBest} for some`;
  const label = `${region}, ${channel}: ${word}${best ? `, ${best}` : ''}`;
  return html`<td class="${level ?? 'hole'}">
    <a href="${explorerLink(request)}" aria-label="${label}" title="${policies.map(nameOf).join(', ')}">
      <b>${!level && (atBest ? '◐ ' : '✕ ')}${word}</b>${best && html`<span>${best}</span>`}
    </a>
  </td>`;
}

function tagGrid(tag: string, cells: readonly GridCell[], nameOf: NameOf, display: Display): Content {
  const rows = [...groupBy(cells, ({ region }) => region)];
  const channels = unique(cells.map(({ channel }) => channel));
  const columns = channels.slice(0, display.limit);
  const row = ([region, own]: (typeof rows)[number]) => {
    const byChannel = new Map(own.map((cell) => [cell.channel, cell]));
    return [region, columns.map((channel) => cellOf(byChannel.get(channel), nameOf))] as const;
  };
  const table = grid('heat coverage', 'Region', columns, rows.slice(0, display.limit).map(row));
  return [
    scrolling(`Coverage of ${tag} by region and channel`, table),
    rest(rows.length, display, 'regions'),
    rest(channels.length, display, 'channels'),
  ];
}

export const holesIn = (cells: readonly GridCell[]) => cells.filter(({ level }) => !level).length;

/** A grid for each risk tag of one brand. Those with holes come first. */
export function coverageGrids(all: readonly GridCell[], nameOf: NameOf, display: Display): Content {
  const tags = [...groupBy(all, ({ riskTag }) => riskTag)].sort(
    ([, a], [, b]) => Math.sign(holesIn(b)) - Math.sign(holesIn(a)),
  );
  const section = ([tag, cells]: (typeof tags)[number], index: number) => {
    const holes = holesIn(cells);
    const verdict = holes
      ? badge(`${thousands(holes)} of ${count(cells.length, 'cell')} with a hole`, 'bad')
      : badge('No hole', 'good');
    const policies = unique(cells.flatMap((cell) => cell.policies));
    const [{ level, atBest }] = cells as [GridCell];
    const isEven = cells.length > 1 && cells.every((cell) => cell.level === level && cell.atBest === atBest);
    const table = tagGrid(tag, cells, nameOf, display);
    return panel({ id: `tag-${index}`, title: tag }, [
      html`<p class="verdict">${verdict}<span>${listed(policies, nameOf)}</span></p>`,
      // A grid with the same level in every cell is folded, so that the others are in view.
      level && isEven && tags.length > 1
        ? html`<details>
            <summary>${capitalised(level)} everywhere</summary>
            ${table}
          </details>`
        : table,
    ]);
  };
  return [tags.slice(0, display.limit).map(section), rest(tags.length, display, 'risk tags')];
}
