import type { JsonObject } from '../../../common/collections.js';
import { count } from '../../../common/text.js';
import type { Row } from '../../../sparql/query/results.js';
import { brando } from '../../../load/vocabulary/namespaces.js';
import { heatMap } from './heat-map.js';
import { html, type Html } from './markup.js';
import {
  aside,
  bars,
  capitalised,
  empty,
  figures,
  linked,
  nodeLink,
  nodeLinks,
  notice,
  resultTable,
  table,
} from './parts.js';
import type { Display, Frame } from './parts.js';
import { namesIn, textOf, type RowTable } from './rows.js';
import { timeline } from './timeline.js';

/** A panel of the overview, in the dashboard and in the report. */
export interface Panel extends Frame {
  /** The saved queries that give its figures. */
  readonly sources: readonly string[];
  /** It also needs the brands' names. */
  readonly namesBrands?: boolean;
  readonly view: (data: PanelData, display: Display) => Html;
}

export interface PanelData {
  /** One for each source. */
  readonly tables: readonly RowTable[];
  readonly brands: readonly Row[];
  readonly at: number;
}

export async function dataFor(panel: Panel, run: (name: string) => Promise<RowTable>, at: number): Promise<PanelData> {
  const [tables, brands] = await Promise.all([
    Promise.all(panel.sources.map((name) => run(name))),
    panel.namesBrands ? run('brand-architecture') : undefined,
  ]);
  return { tables, brands: brands?.rows ?? [], at };
}

const rowsOf = ({ tables }: PanelData, index = 0) => tables[index]?.rows ?? [];

const COUNTED = [
  ['Brands', 'Brand'],
  ['Contexts', 'Context'],
  ['Policies', 'Policy', 'policies'],
  ['Categories', 'BrandedCategory'],
  ['Campaigns', 'Campaign'],
  ['Automation rules', 'AutomationRule', 'automation'],
] as const;

function portfolio(data: PanelData, { link }: Display): Html {
  const nodes = (name: string) => Number(rowsOf(data).find((row) => row.class === brando(name))?.nodes ?? 0);
  return figures(COUNTED.map(([label, name, page]) => [label, nodes(name), page && link?.(page)]));
}

function levels(data: PanelData, display: Display): Html {
  const items = rowsOf(data).map((row) => ({
    label: capitalised(textOf(row, 'enforcedAs')),
    value: Number(row.policies),
    href: display.link?.('policies', { enforcementLevel: textOf(row, 'enforcedAs') }),
  }));
  return items.length > 0 ? bars(items, display) : empty('There is no policy.');
}

function gaps(data: PanelData, display: Display): Html {
  const rows = rowsOf(data);
  if (rows.length === 0) return notice('good', 'No context is without a mandatory policy.');
  const brandName = namesIn(data.brands, 'brand');
  const explorer = (row: Row) => {
    const href = display.link?.('explorer', { brand: textOf(row, 'brand'), context: textOf(row, 'context') });
    return href && aside(linked(href, 'Open in the explorer'));
  };
  return html`${notice('warn', `${count(rows.length, 'context has', 'contexts have')} no mandatory policy.`)}
  ${table(
    'contexts',
    rows,
    [
      ['Context', (row) => [nodeLink(display, textOf(row, 'context'), textOf(row, 'name')), explorer(row)]],
      ['Brand', (row) => nodeLinks(display, [textOf(row, 'brand')], brandName)],
    ],
    display,
  )}`;
}

export const PANELS: readonly Panel[] = [
  { id: 'portfolio', title: 'Portfolio', half: true, sources: ['node-counts'], view: portfolio },
  {
    id: 'risks',
    title: 'Policies by brand and risk',
    note: "Each brand's own, inherited and context policies, whatever their dates. The highest counts come first.",
    sources: ['risk-by-brand'],
    namesBrands: true,
    view: (data, display) => heatMap(rowsOf(data), data.brands, display),
  },
  {
    id: 'levels',
    title: 'Enforcement levels',
    note: 'Policies by the level in the files. A missing or unknown level is mandatory.',
    half: true,
    sources: ['enforcement-levels'],
    view: levels,
  },
  {
    id: 'gaps',
    title: 'Contexts with no mandatory policy',
    note: "None is active, whether the context's, its brand's or inherited.",
    half: true,
    sources: ['contexts-without-mandatory-policy'],
    namesBrands: true,
    view: gaps,
  },
  {
    id: 'timeline',
    title: 'Campaigns and expiring policies',
    note: 'What ends next comes first.',
    sources: ['campaigns', 'expiring'],
    namesBrands: true,
    view: (data, display) => timeline(rowsOf(data), rowsOf(data, 1), namesIn(data.brands, 'brand'), data.at, display),
  },
];

/** The first column labels the bars, and the first other column that holds numbers sizes them. */
function barChart({ variables: [label = '', ...others], rows, nodes }: RowTable, display: Display): Html {
  if (rows.length === 0) return empty('The query gives no rows.');
  const value = others.find((name) => rows.every((row) => typeof row[name] === 'number'));
  if (!value)
    return notice('bad', 'A bar panel needs a column of labels, and after it one with a number in every row.');
  return bars(
    rows.map((row) => ({
      label: textOf(row, label),
      value: Number(row[value]),
      href: nodes?.has(textOf(row, label)) ? display.link?.('node', { id: textOf(row, label) }) : undefined,
    })),
    display,
  );
}

const KINDS = new Map<unknown, typeof barChart>([
  ['table', resultTable],
  ['bar', barChart],
]);

/** A panel for each saved query that has a `#+ panel:` line. */
export function ownPanels(queries: readonly { name: string; summary: string; metadata: JsonObject }[]): Panel[] {
  return queries
    .filter(({ metadata }) => metadata.panel !== undefined)
    .map(({ name, summary, metadata: { panel, title } }, index) => ({
      id: `own-${index}`,
      title: (typeof title === 'string' && title) || name,
      note: summary,
      half: panel === 'bar',
      sources: [name],
      view: ({ tables: [result] }, display) =>
        (result && KINDS.get(panel)?.(result, display)) ??
        notice('bad', html`<code>#+ panel:</code> must be <code>table</code> or <code>bar</code>.`),
    }));
}
