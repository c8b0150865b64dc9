import { causeOf } from '../../common/errors.js';
import { prose } from '../../govern/report/html/findings.js';
import { html, type Content, type Html } from '../../govern/report/html/markup.js';
import { MORE, empty, notice, type Display } from '../../govern/report/html/parts.js';
import { link } from './route.js';

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as T;
}

const shown = new WeakMap<Element, string>();
const stopsIn = (element: Element) => [
  ...element.querySelectorAll<HTMLElement>('a, button, input, select, textarea, summary, [tabindex="0"]'),
];

/** The only place where markup enters the page. The keyboard's focus keeps its place. */
export function show(element: HTMLElement, content: Content): void {
  const markup = html`${content}`.toString();
  if (shown.get(element) === markup) return;
  const place = stopsIn(element).indexOf(document.activeElement as HTMLElement);
  shown.set(element, markup);
  element.innerHTML = markup;
  if (place < 0) return;
  const stop = stopsIn(element)[place] ?? Object.assign(element, { tabIndex: -1 });
  stop.focus({ preventScroll: true });
}

/** Tells a screen reader of a change that does not move the focus. */
export function announce(text: string): void {
  byId('announcer').textContent = text;
}

export function failure(error: unknown, retry = true): Html {
  const again = retry && html`<button type="button" data-retry>Try again</button>`;
  return html`<div role="alert">${notice('bad', [prose(causeOf(error)), again])}</div>`;
}

export type View = (display: Display) => Content;

/**
 * A part of the page that loads and fails on its own, and that shows `first` rows until more are asked for.
 * Gives the function that fills it. Of loads that overlap, the last one counts.
 */
export function region(element: HTMLElement, first: number): (load: () => Promise<View> | View) => Promise<void> {
  let limit = first;
  let latest: (() => Promise<View> | View) | undefined;
  let turns = 0;
  let view: View = () => empty('Loading…');
  const draw = () => show(element, view({ limit, link }));

  async function fill(load: NonNullable<typeof latest>): Promise<void> {
    const turn = (turns += 1);
    // The same load again is a refresh, which keeps a list as long as the reader made it.
    const isNew = load !== latest;
    latest = load;
    element.ariaBusy = 'true';
    if (turn === 1) draw();
    try {
      const loaded = await load();
      if (turn !== turns) return;
      [view, limit] = [loaded, isNew ? first : limit];
      draw();
    } catch (error) {
      if (turn !== turns) return;
      show(element, failure(error));
    }
    element.ariaBusy = null;
  }

  element.addEventListener('click', ({ target }) => {
    if (latest && (target as Element).closest('[data-retry]')) void fill(latest);
    if (!(target as Element).closest('[data-more]')) return;
    limit += MORE;
    draw();
  });
  return fill;
}
