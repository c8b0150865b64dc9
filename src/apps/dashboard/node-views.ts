import { asArray, isObject, type Json } from '../../common/collections.js';
import { html, type Content } from '../../govern/report/html/markup.js';
import { aside, badge, capitalised, empty, linked, nodeLink, rest, table } from '../../govern/report/html/parts.js';
import type { TableColumn, Display } from '../../govern/report/html/parts.js';
import type { Neighbour, NodeDescription } from '../../govern/report/node/types.js';

// The views of a node's page.

export const kindInWords = (kind: string) => capitalised(kind.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase());

export function identity({ id, kind, file, line }: NodeDescription, { link }: Display): Content {
  const pages = ['Explorer', 'Policies', 'Coverage'].map((title) =>
    linked(link?.(title.toLowerCase(), { brand: id }), title),
  );
  return html`<p class="actions">
      ${badge(kindInWords(kind), 'medium')} <b>${file}:${line}</b> ${kind === 'Brand' && pages}
    </p>
    <p><code>${id}</code></p>`;
}

export function valueTable({ values, linksTo }: NodeDescription, display: Display): Content {
  const names = new Map(linksTo.map(({ id, name }) => [id, name]));
  const text = (value: Json | undefined) => (typeof value === 'string' ? value : JSON.stringify(value));
  function item(value: Json): Content {
    if (!isObject(value)) return /^\s*[{[]/.test(text(value)) ? html`<code>${text(value)}</code>` : text(value);
    if (value['@id'] === undefined) return [text(value['@value']), aside(text(value['@language'] ?? value['@type']))];
    const id = text(value['@id']);
    return names.has(id) ? nodeLink(display, id, names.get(id)) : [id, aside('Not described in the files')];
  }
  const list = (all: readonly Json[]) =>
    html`<ul class="values">
        ${all.slice(0, display.limit).map((value) => html`<li>${item(value)}</li>`)}
      </ul>
      ${rest(all.length, display, 'values')}`;
  const properties = Object.entries(values).filter(([property]) => property !== '@id');
  const columns: TableColumn<(typeof properties)[number]>[] = [
    ['Property', ([property]) => property],
    ['Values', ([, value]) => list(asArray(value))],
  ];
  return properties.length > 0
    ? table('properties', properties, columns, { limit: Infinity })
    : empty('The files link to this node, and say nothing of it.');
}

export function neighbourTable(neighbours: readonly Neighbour[], display: Display): Content {
  const columns: TableColumn<Neighbour>[] = [
    ['Node', ({ id, name, kind }) => [nodeLink(display, id, name), aside(kindInWords(kind))]],
    ['By', ({ by }) => by.join(', ')],
    ['Source', ({ file, line }) => `${file}:${line}`],
  ];
  return neighbours.length > 0 ? table('nodes', neighbours, columns, display) : empty('Nothing links to this node.');
}
