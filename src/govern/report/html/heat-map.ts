import { unique } from '../../../common/collections.js';
import { count, thousands } from '../../../common/text.js';
import type { Row } from '../../../sparql/query/results.js';
import { html, type Html } from './markup.js';
import { empty, grid, nodeLink, rest, scrolling, type Display } from './parts.js';
import { namesIn, textOf } from './rows.js';

const SHADES = 5;

/** Further tags go in a further table, since paper does not scroll. */
const COLUMNS = 12;

/** From the rows of risk-by-brand and brand-architecture. */
export function heatMap(risks: readonly Row[], architecture: readonly Row[], display: Display): Html {
  if (risks.length === 0) return empty("None of the brands' policies has a risk tag.");
  const nameOf = namesIn(architecture, 'brand');
  const cells = new Map<string, number>();
  const [byBrand, byTag] = [new Map(architecture.map((row) => [textOf(row, 'brand'), 0])), new Map<string, number>()];
  let most = 1;
  for (const row of risks) {
    const [brand, tag, policies] = [textOf(row, 'brand'), textOf(row, 'tag'), Number(row.policies)];
    cells.set(`${brand} ${tag}`, policies);
    byBrand.set(brand, (byBrand.get(brand) ?? 0) + policies);
    byTag.set(tag, (byTag.get(tag) ?? 0) + policies);
    most = Math.max(most, policies);
  }
  const ranked = (totals: Map<string, number>, label: (key: string) => string) =>
    [...totals].sort(([a, ofA], [b, ofB]) => ofB - ofA || label(a).localeCompare(label(b), 'en')).map(([key]) => key);
  const [brands, tags] = [ranked(byBrand, nameOf), ranked(byTag, String)];
  const shadeOf = (policies: number) => Math.ceil((SHADES * policies) / most);

  const cell = (brand: string, riskTag: string) => {
    const policies = cells.get(`${brand} ${riskTag}`);
    if (!policies) return html`<td class="shade-0">–</td>`;
    const href = display.link?.('policies', { brand, riskTag });
    const label = `${nameOf(brand)}, ${riskTag}: ${count(policies, 'policy', 'policies')}`;
    const content = href
      ? html`<a href="${href}" aria-label="${label}">${thousands(policies)}</a>`
      : thousands(policies);
    return html`<td class="shade-${shadeOf(policies)}">${content}</td>`;
  };
  const table = (columns: readonly string[]) => {
    const row = (brand: string) =>
      [nodeLink(display, brand, nameOf(brand)), columns.map((tag) => cell(brand, tag))] as const;
    return grid('heat', 'Brand', columns, brands.slice(0, display.limit).map(row));
  };

  const shown = tags.slice(0, display.limit);
  const groups = Array.from({ length: Math.ceil(shown.length / COLUMNS) }, (_, index) =>
    shown.slice(index * COLUMNS, (index + 1) * COLUMNS),
  );
  const shades = unique(
    Array.from({ length: SHADES }, (_, index) => shadeOf(Math.ceil((most * (index + 1)) / SHADES))),
  );
  return html`${groups.map((columns) => scrolling('Policies by brand and risk tag', table(columns)))}
    <p class="legend" aria-hidden="true">
      0 ${[0, ...shades].map((shade) => html`<i class="shade-${shade}"></i>`)} ${count(most, 'policy', 'policies')}
    </p>
    ${rest(brands.length, display, 'brands')}${rest(tags.length, display, 'risk tags')}`;
}
