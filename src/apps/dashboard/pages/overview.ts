import { CONFORMANCE, conformance } from '../../../govern/report/html/findings.js';
import { html } from '../../../govern/report/html/markup.js';
import { PANELS, dataFor, ownPanels, type Panel } from '../../../govern/report/html/overview.js';
import { panel } from '../../../govern/report/html/parts.js';
import type { RowTable } from '../../../govern/report/html/rows.js';
import type { ValidationReport } from '../../../validate/findings.js';
import type { ListedQuery } from '../api.js';
import { downloadButton, source } from '../controls.js';
import { byId, region, show, type View } from '../dom.js';
import type { Page } from '../page.js';
import { link } from '../route.js';

const ROWS = 12;

const frameOf = (shown: Panel) =>
  panel(
    shown,
    '',
    shown.sources.map((name) => source(name)),
  );

export const overview: Page = {
  title: 'Overview',
  lead: 'How the portfolio is governed, and where it is not.',
  frame: () => {
    const footer = html`<span class="source">
      <span>validation</span
      ><a href="${link('findings')}">All findings</a>${downloadButton('JSON', 'validation.json', 'validation')}
    </span>`;
    return html`<div class="panels">${panel(CONFORMANCE, '', footer)}${PANELS.map(frameOf)}</div>
      <div class="panels" id="own"></div>`;
  },

  start({ api }) {
    // Panels share the queries that are under way.
    let pending = new Map<string, Promise<RowTable>>();
    function run(name: string): Promise<RowTable> {
      const known = pending;
      const table = known.get(name) ?? api.query(name).finally(() => known.delete(name));
      known.set(name, table);
      return table;
    }
    function loader(id: string, load: () => Promise<View>) {
      const fill = region(byId(`${id}-body`), ROWS);
      return () => fill(load);
    }
    const panelLoader = (shown: Panel) =>
      loader(shown.id, async () => {
        const data = await dataFor(shown, run, Date.now());
        return (display) => shown.view(data, display);
      });
    const loaders = [
      loader(CONFORMANCE.id, async () => {
        const report = await api.json<ValidationReport>('validation');
        return (display) => conformance(report, display);
      }),
      ...PANELS.map(panelLoader),
    ];

    const own = byId('own');
    let ownLoaders: typeof loaders | undefined;
    async function loadOwn(): Promise<unknown> {
      // The server reads its saved queries once, so the panels stay the same.
      if (!ownLoaders) {
        const panels = ownPanels(await api.json<ListedQuery[]>('queries'));
        show(own, panels.map(frameOf));
        own.hidden = panels.length === 0;
        ownLoaders ??= panels.map(panelLoader);
      }
      return Promise.all(ownLoaders.map((load) => load()));
    }
    return () => {
      pending = new Map();
      return Promise.all([...loaders.map((load) => load()), loadOwn()]);
    };
  },
};
