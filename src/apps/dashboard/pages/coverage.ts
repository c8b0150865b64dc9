import type { Coverage } from '../../../govern/analysis/types.js';
import { count, listOf } from '../../../common/text.js';
import { html } from '../../../govern/report/html/markup.js';
import { dayAndTime, empty, nodeLink, notice } from '../../../govern/report/html/parts.js';
import { namesIn, textOf } from '../../../govern/report/html/rows.js';
import { withFields } from '../api.js';
import { control, dateInput, downloadButton, onFilter, optionsIn, select, setOptions, valuesOf } from '../controls.js';
import { coverageGrids, holesIn } from '../coverage-grid.js';
import { announce, byId, region, type View } from '../dom.js';
import type { Page } from '../page.js';

export const coverage: Page = {
  title: 'Coverage',
  lead: 'The strictest level that every request has for a risk, by region and channel. A cell opens in the explorer.',
  frame: ({ fields }) =>
    html`<div class="panels">
        <form class="panel" id="filters">
          <div class="fields">
            ${select('brand', 'Brand', fields.brand)} ${select('riskTag', 'Risk tag', fields.riskTag)}
            ${dateInput('Date, if not today', fields.at)}
          </div>
          <p class="note">
            ✕ Hole: no request has a policy with the tag. ◐ Partial hole: only some have, such as those for one product.
          </p>
        </form>
      </div>
      <div class="panels" id="coverage"></div>`,

  start({ api }) {
    const form = byId<HTMLFormElement>('filters');
    const [brand, tag] = [control('brand'), control('riskTag')];
    const fill = region(byId('coverage'), 30);
    let allTags: readonly string[] = [];
    let nameOf = namesIn([], 'id');

    async function load(): Promise<View> {
      const filters = valuesOf(form);
      if (!filters.brand) return () => empty('The graph has no brand.');
      const { at, cells } = await api.json<Coverage>(withFields('coverage', filters));
      const [first] = cells;
      if (!first) return () => empty("None of the brand's policies has a risk tag.");
      announce(count(holesIn(cells), 'hole'));
      const own = new Set(cells.map(({ riskTag }) => riskTag));
      const lacking = filters.riskTag ? [] : allTags.filter((each) => !own.has(each));
      return (display) => [
        html`<p class="note source">
          <span>${nodeLink(display, first.brand, nameOf(first.brand))}, as of ${dayAndTime(at)}</span>
          ${downloadButton('CSV', 'coverage.csv', withFields('coverage', { ...filters, format: 'csv', bom: 'true' }))}
        </p>`,
        lacking.length > 0 && notice('warn', `The brand has no policy for ${listOf(lacking, 'or', 20)}.`),
        coverageGrids(cells, nameOf, display),
      ];
    }
    onFilter('coverage', form, 'change', () => fill(() => load()));

    return async () => {
      const rowsOf = async (name: string) => (await api.query(name)).rows;
      const [brands, tags, policies] = await Promise.all([
        rowsOf('brand-architecture'),
        rowsOf('risk-tags'),
        rowsOf('policies'),
      ]);
      nameOf = namesIn(
        [...brands, ...policies].map((row) => ({ ...row, id: row.policy ?? row.brand ?? '' })),
        'id',
      );
      setOptions(brand, optionsIn(brands, 'brand', 'name'));
      const ofPolicies = tags.filter((row) => row.policies !== 0);
      allTags = ofPolicies.map((row) => textOf(row, 'tag')).sort();
      setOptions(tag, [['', 'All risk tags'], ...optionsIn(ofPolicies, 'tag', 'tag')]);
      await fill(load);
    };
  },
};
