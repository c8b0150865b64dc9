import { thousands } from '../../../common/text.js';
import { html, type Content, type Html } from './markup.js';
import { textOf, type NameOf, type RowTable } from './rows.js';

/** How a view differs between the dashboard and the report, which shows every row and has no pages to link to. */
export interface Display {
  readonly limit: number;
  readonly link?: (page: string, parameters?: Readonly<Record<string, string>>) => string;
}

/** How many rows one click adds to a long list. */
export const MORE = 500;

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' });

export const day = (moment: number) => DAY.format(moment);

export function dayAndTime(iso: string): string {
  const moment = new Date(iso);
  return Number.isNaN(moment.getTime()) ? iso : `${day(moment.getTime())}, ${moment.toISOString().slice(-13, -5)} UTC`;
}

export type Tone = 'good' | 'bad' | 'warn' | 'plain' | 'strong' | 'medium';

const TONES = new Map<string, Tone>([
  ['violation', 'bad'],
  ['warning', 'warn'],
  ['mandatory', 'strong'],
  ['conditional', 'medium'],
]);

export function badge(text: string, tone = TONES.get(text) ?? 'plain'): Html {
  return html`<span class="badge ${tone}">${text}</span>`;
}

export const empty = (text: Content) => html`<p class="empty">${text}</p>`;
export const notice = (tone: Tone, content: Content) => html`<div class="notice ${tone}">${content}</div>`;
export const aside = (content: Content) => html`<span class="aside">${content}</span>`;

export function linked(href: string | undefined, content: Content): Content {
  return href ? html`<a href="${href}">${content}</a>` : content;
}

/** A node's name, which leads to the node's page where there are pages. */
export const nodeLink = ({ link }: Display, id: string, name: Content) => linked(link?.('node', { id }), name);

export function nodeLinks(display: Display, ids: readonly string[], nameOf: NameOf): Content {
  return ids.map((id, index) => [index > 0 && ', ', nodeLink(display, id, nameOf(id))]);
}

/** Says that a list is cut short, with the button that the dashboard extends it by. */
export function rest(total: number, { limit }: Display, things: string): Content {
  return (
    total > limit &&
    html`<p class="rest">
      Showing ${thousands(limit)} of ${thousands(total)} ${things}.
      <button type="button" data-more>${total - limit > MORE ? `Show ${MORE} more` : 'Show all'}</button>
    </p>`
  );
}

/** Wraps content that may be wider than the screen. It can take the focus, so that the arrow keys scroll it. */
export function scrolling(label: string, content: Content): Html {
  return html`<div class="scroll" role="group" aria-label="${label}" tabindex="0">${content}</div>`;
}

/** A grid of coloured cells. Each of `rows` is a heading and its `<td>` elements. */
export function grid(
  style: string,
  corner: string,
  columns: readonly string[],
  rows: readonly (readonly [heading: Content, cells: Content])[],
): Html {
  const line = ([heading, cells]: (typeof rows)[number]) =>
    html`<tr>
      <th scope="row">${heading}</th>
      ${cells}
    </tr>`;
  return html`<table class="${style}" style="${`--columns:${columns.length}`}">
    <thead>
      <tr>
        ${[corner, ...columns].map((heading) => html`<th scope="col">${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(line)}
    </tbody>
  </table>`;
}

export type TableColumn<T> = readonly [heading: string, cell: (item: T) => Content, style?: 'number' | 'tight'];

export function table<T>(
  things: string,
  items: readonly T[],
  columns: readonly TableColumn<T>[],
  display: Display,
): Html {
  const headings = columns.map(([heading, , style]) => html`<th scope="col" class="${style}">${heading}</th>`);
  const cells = (item: T) =>
    columns.map(([heading, cell, style]) => html`<td class="${style}" data-label="${heading}">${cell(item)}</td>`);
  // prettier-ignore
  const body = html`<table class="${columns.length > 2 && 'stacks'}"><thead><tr>${headings}</tr></thead><tbody>${items.slice(0, display.limit).map((item) => html`<tr>${cells(item)}</tr>`)}</tbody></table>`;
  return html`${scrolling(capitalised(things), body)}${rest(items.length, display, things)}`;
}

/** Any query's result. */
export function resultTable({ variables, rows, nodes }: RowTable, display: Display): Html {
  if (rows.length === 0) return empty('The query gives no rows.');
  const columns = variables.map((name): TableColumn<(typeof rows)[number]> => [
    name,
    (row) =>
      nodes?.has(textOf(row, name)) ? nodeLink(display, textOf(row, name), textOf(row, name)) : textOf(row, name),
    typeof rows[0]?.[name] === 'number' ? 'number' : undefined,
  ]);
  return table('rows', rows, columns, display);
}

interface Bar {
  readonly label: string;
  readonly value: number;
  readonly href?: string | undefined;
}

export function bars(items: readonly Bar[], display: Display): Html {
  const most = items.reduce((found, { value }) => Math.max(found, Math.abs(value)), 0) || 1;
  const bar = ({ label, value, href }: Bar) =>
    html`<li>
      <span>${linked(href, label)}</span>
      <span class="track">
        <span
          class="${value < 0 && 'negative'}"
          style="${`width:${((100 * Math.abs(value)) / most).toFixed(1)}%`}"
        ></span>
      </span>
      <b>${value.toLocaleString('en', { maximumSignificantDigits: 15 })}</b>
    </li>`;
  return html`<ul class="bars">
      ${items.slice(0, display.limit).map(bar)}
    </ul>
    ${rest(items.length, display, 'bars')}`;
}

export function figures(items: readonly (readonly [label: string, amount: number, href?: string])[]): Html {
  const item = ([label, amount, href]: (typeof items)[number]) =>
    html`<div>
      <dt>${linked(href, label)}</dt>
      <dd>${thousands(amount)}</dd>
    </div>`;
  return html`<dl class="figures">${items.map(item)}</dl>`;
}

export interface Frame {
  readonly id: string;
  readonly title: string;
  readonly note?: string;
  readonly half?: boolean;
}

export function panel({ id, title, note, half }: Frame, body?: Content, footer?: Content): Html {
  return html`<section class="panel ${half && 'half'}" id="${id}" aria-labelledby="${id}-title">
    <h2 id="${id}-title">${title}</h2>
    ${note && html`<p class="note">${note}</p>`}
    <div class="body" id="${id}-body">${body}</div>
    ${footer && html`<footer>${footer}</footer>`}
  </section>`;
}
