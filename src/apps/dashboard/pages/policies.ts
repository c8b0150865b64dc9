import { count } from '../../../common/text.js';
import { LEVELS } from '../../../rules/levels.js';
import type { Row } from '../../../sparql/query/results.js';
import { html } from '../../../govern/report/html/markup.js';
import { aside, badge, capitalised, table, type TableColumn } from '../../../govern/report/html/parts.js';
import { textOf } from '../../../govern/report/html/rows.js';
import { control, onFilter, optionsIn, select, setOptions, source, valuesOf, type Option } from '../controls.js';
import { announce, byId, region, type View } from '../dom.js';
import type { Page } from '../page.js';
import { named } from '../route.js';

function levelOf(row: Row) {
  const [level, enforcedAs] = [textOf(row, 'level'), textOf(row, 'enforcedAs')];
  return [badge(enforcedAs), level !== enforcedAs && aside(level ? `Stated as ${level}` : 'No level stated')];
}

const COLUMNS: TableColumn<Row>[] = [
  [
    'Policy',
    (row) => [html`<b>${named(textOf(row, 'policy'), textOf(row, 'name'))}</b>`, aside(textOf(row, 'policy'))],
  ],
  ['Enforced as', levelOf],
  ['Source', (row) => `${textOf(row, 'file')}:${textOf(row, 'line')}`],
];

export const policies: Page = {
  title: 'Policies',
  lead: 'Strictest first, whatever their dates, at the levels that the files state.',
  frame: ({ fields }) =>
    html`<div class="panel">
      <form id="filters">
        <div class="fields">
          ${select('brand', 'Brand', fields.brand)} ${select('riskTag', 'Risk tag', fields.riskTag)}
          ${select('enforcementLevel', 'Level', fields.enforcementLevel)}
        </div>
      </form>
      <div class="body" id="policies"></div>
    </div>`,

  start({ api }) {
    const form = byId<HTMLFormElement>('filters');
    const fill = region(byId('policies'), 50);
    const [brand, tag] = [control('brand'), control('riskTag')];
    const levels = LEVELS.map((level): Option => [level, capitalised(level)]);
    setOptions(control('enforcementLevel'), [['', 'All levels'], ...levels]);

    async function load(): Promise<View> {
      const filters = valuesOf(form);
      const { rows } = await api.query('policies', filters);
      const found = count(rows.length, 'policy', 'policies');
      announce(found);
      return (display) =>
        html`<h2>${found}</h2>
          ${rows.length > 0 && table('policies', rows, COLUMNS, display)}
          <p class="note">${source('policies', filters)}</p>`;
    }
    onFilter('policies', form, 'change', () => fill(() => load()));

    return async () => {
      const [brands, tags] = await Promise.all([api.query('brand-architecture'), api.query('risk-tags'), fill(load)]);
      setOptions(brand, [['', 'All brands'], ...optionsIn(brands.rows, 'brand', 'name')]);
      setOptions(tag, [['', 'All risk tags'], ...optionsIn(tags.rows, 'tag', 'tag')]);
    };
  },
};
