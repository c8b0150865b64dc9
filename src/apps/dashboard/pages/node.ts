import { findingList, warningList } from '../../../govern/report/html/findings.js';
import { html } from '../../../govern/report/html/markup.js';
import { empty, panel } from '../../../govern/report/html/parts.js';
import type { NodeDescription } from '../../../govern/report/node/types.js';
import { withFields } from '../api.js';
import { byId, region, show } from '../dom.js';
import { identity, neighbourTable, valueTable } from '../node-views.js';
import type { Page } from '../page.js';
import { link } from '../route.js';

const ROWS = 25;

const NEIGHBOURHOOD = {
  id: 'neighbourhood',
  title: 'Neighbourhood',
  note: 'An arrow is a link in the files. One step further are the brands that lead here, and the policies that it leads to.',
};

export const node: Page = {
  title: 'Node',
  lead: 'What the files say of one node, and how it is linked.',
  frame: () =>
    html`<div class="panels" id="node" hidden>
      <div class="body" id="identity"></div>
      ${panel(NEIGHBOURHOOD)} ${panel({ id: 'values', title: 'Values' })}
      ${panel({ id: 'linked-from', title: 'What links to it' })} ${panel({ id: 'node-findings', title: 'Findings' })}
    </div>`,

  start({ api, fields }) {
    const [panels, about, drawing] = [byId('node'), byId('identity'), byId('neighbourhood-body')];
    const heading = byId('main').querySelector('h1') as HTMLElement;
    let found: NodeDescription;
    // Each keeps one loader, so that a new revision leaves a list as long as the reader made it.
    const part = (element: HTMLElement, load: Parameters<ReturnType<typeof region>>[0]) => {
      const fill = region(element, ROWS);
      return () => fill(load);
    };
    const parts = [
      part(byId('values-body'), () => (display) => valueTable(found, display)),
      part(byId('linked-from-body'), () => (display) => neighbourTable(found.linkedFrom, display)),
      part(
        byId('node-findings-body'),
        () => (display) =>
          found.findings.length > 0 ? findingList(found.findings, display) : empty('There are no findings.'),
      ),
      part(drawing, async () => {
        const { picture } = await import('../picture.js');
        const drawn = picture(found.id, found.neighbourhood);
        return () => drawn;
      }),
    ];

    return async () => {
      try {
        if (!fields.id) throw new Error("the address names no node; add `?id=` and the node's IRI or name");
        found = await api.json<NodeDescription>(withFields('node', { id: fields.id }));
      } catch (error) {
        // A new revision may have dropped the node.
        panels.hidden = true;
        throw error;
      }
      if (!panels.isConnected) return;
      panels.hidden = false;
      heading.textContent = found.name;
      document.title = `${found.name} · brandgraph`;
      show(about, [identity(found, { limit: ROWS, link }), warningList(found.warnings)]);
      await Promise.all(parts.map((fill) => fill()));
      const [frame, centre] = ['.scroll', '.centre'].map((part) => drawing.querySelector<HTMLElement>(part));
      if (frame && centre) frame.scrollLeft = centre.offsetLeft - (frame.clientWidth - centre.offsetWidth) / 2;
    };
  },
};
