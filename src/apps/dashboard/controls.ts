import { html, type Content, type Html } from '../../govern/report/html/markup.js';
import { textOf } from '../../govern/report/html/rows.js';
import type { Row } from '../../sparql/query/results.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { queryPath, type QueryFields } from './api.js';
import { byId } from './dom.js';
import { link, remember } from './route.js';

export type Option = readonly [value: string, label: string];

export function field(name: string, label: string, control: Content, wide = false): Html {
  return html`<div class="${wide && 'double'}"><label for="field-${name}">${label}</label>${control}</div>`;
}

export function input(
  name: string,
  label: string,
  value = '',
  { type = 'text', placeholder = '', wide = false } = {},
): Html {
  const control = html`<input
      id="field-${name}"
      name="${name}"
      type="${type}"
      value="${value}"
      placeholder="${placeholder}"
      list="values-${name}"
      autocomplete="off"
    />
    <datalist id="values-${name}"></datalist>`;
  return field(name, label, control, wide);
}

/** The field `at`. It is a text field if a link gives a time of day, which a date field would drop. */
export function dateInput(label: string, value = ''): Html {
  return input('at', label, value, { type: /^(?:\d{4}-\d\d-\d\d)?$/.test(value) ? 'date' : 'text' });
}

/** A drop-down list. Its only option is the current value until `setOptions` fills it. */
export function select(name: string, label: string, value = '', wide = false): Html {
  const control = html`<select id="field-${name}" name="${name}">
    <option value="${value}">${lastSegment(value)}</option>
  </select>`;
  return field(name, label, control, wide);
}

export const control = (name: string) => byId<HTMLInputElement | HTMLSelectElement>(`field-${name}`);

/** A value that is not among the options stays, since dropping it would answer another question than the link asks. */
export function setOptions(element: HTMLElement, options: readonly Option[]): void {
  const list = element as HTMLSelectElement;
  const labels = new Map(options);
  const short = [...labels.keys()].filter((id) => id && lastSegment(id) === list.value);
  const value = (!labels.has(list.value) && short.length === 1 && short[0]) || list.value;
  if (value && !labels.has(value)) labels.set(value, value);
  list.replaceChildren(...[...labels].map(([id, label]) => new Option(label, id)));
  if (value) list.value = value;
}

export const byLabel = (a: Option, b: Option) => a[1].localeCompare(b[1], 'en');

export function optionsIn(rows: readonly Row[], value: string, label: string): Option[] {
  return [...new Map(rows.map((row) => [textOf(row, value), textOf(row, label)]))].sort(byLabel);
}

/** The fields of a form that are filled in. */
export function valuesOf(form: HTMLFormElement): QueryFields {
  return Object.fromEntries(
    [...new FormData(form)].flatMap(([name, value]) =>
      typeof value === 'string' && value.trim() ? [[name, value]] : [],
    ),
  );
}

export function onSubmit(form: HTMLFormElement, handle: () => unknown): void {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    handle();
  });
}

/** When a page's filters change, puts them in the address and calls `reload`. */
export function onFilter(page: string, form: HTMLFormElement, event: 'change' | 'input', reload: () => unknown): void {
  function filter(): void {
    remember(page, valuesOf(form));
    reload();
  }
  form.addEventListener(event, filter);
  onSubmit(form, filter);
}

/** In the SPARQL page's address, this sets a query's parameters apart from the page's own fields. */
export const PARAMETER_MARK = '_';

export function marked(parameters: QueryFields): QueryFields {
  return Object.fromEntries(Object.entries(parameters).map(([name, value]) => [PARAMETER_MARK + name, value]));
}

export function downloadButton(label: string, file: string, path: string): Html {
  return html`<button
    type="button"
    class="link"
    data-download="${file}"
    data-path="${path}"
    aria-label="${label} of ${file.replace(/\.\w+$/, '')}"
  >
    ${label}
  </button>`;
}

/** Where a panel's figures come from. */
export function source(name: string, parameters: QueryFields = {}): Html {
  return html`<span class="source">
    <span>${name}</span>
    <a href="${link('sparql', { query: name, ...marked(parameters) })}" aria-label="SPARQL of ${name}">SPARQL</a>
    ${downloadButton('CSV', `${name}.csv`, queryPath(name, { ...parameters, format: 'csv', bom: 'true' }))}
  </span>`;
}
