import { causeOf } from '../../common/errors.js';
import { prose } from '../../govern/report/html/findings.js';
import { html } from '../../govern/report/html/markup.js';
import { createApi, download, readHealth, type Health } from './api.js';
import { announce, byId, failure, show } from './dom.js';
import type { Page } from './page.js';
import { automation } from './pages/automation.js';
import { changes } from './pages/changes.js';
import { coverage } from './pages/coverage.js';
import { explorer } from './pages/explorer.js';
import { findings } from './pages/findings.js';
import { node } from './pages/node.js';
import { overview } from './pages/overview.js';
import { policies } from './pages/policies.js';
import { sparql } from './pages/sparql.js';
import { currentRoute, link } from './route.js';
import { currentToken, forgetToken } from './token.js';

const POLL_MS = 3000;

const PAGES = new Map(
  Object.entries({ overview, policies, coverage, changes, findings, explorer, sparql, automation }),
);

const MISSING: Page = {
  title: 'No such page',
  lead: 'The dashboard has no page at this address.',
  frame: () => html`<a href="${link('overview')}">Go to the overview</a>`,
  start: () => () => Promise.resolve(),
};

let health: Health | undefined;
let isReachable = true;
let leaving: AbortController | undefined;
let load: (() => void) | undefined;

function open(): void {
  const { page: name, fields } = currentRoute();
  const page = PAGES.get(name) ?? (name === 'node' ? node : MISSING);
  const tabs = [...PAGES].map(
    ([key, { title }]) => html`<a href="${link(key)}" ${key === name && html`aria-current="page"`}>${title}</a>`,
  );
  show(byId('pages'), tabs);
  document.title = `${page.title} · brandgraph`;
  if (!health) return;

  const isFirst = !leaving;
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const visit = { api: createApi(signal), fields, health };
  // A new element each time, so that nothing of the last visit lives on in it.
  const root = document.createElement('div');
  byId('main').replaceChildren(root);
  show(
    root,
    html`<h1 tabindex="-1">${page.title}</h1>
      <p class="lead">${page.lead}</p>
      <div id="page-failure"></div>
      ${page.frame(visit)}`,
  );
  const [refresh, failed] = [page.start(visit), byId('page-failure')];
  load = () =>
    void refresh().then(
      () => show(failed, ''),
      (error: unknown) => show(failed, failure(error)),
    );
  failed.addEventListener('click', ({ target }) => (target as Element).closest('[data-retry]') && load?.());
  load();
  if (isFirst) return;
  root.querySelector('h1')?.focus();
  scrollTo(0, 0);
}

function warn(heading: string, causes: readonly string[]): void {
  const content = html`<div><b>${heading}</b>${causes.map((cause) => html`<p>${prose(cause)}</p>`)}</div>`;
  show(byId('banner'), causes.length > 0 && content);
}

async function checkHealth(): Promise<void> {
  const [before, wasReachable] = [health, isReachable];
  try {
    health = await readHealth();
    isReachable = true;
  } catch (error) {
    isReachable = false;
    return warn('No answer from the server. What you see may be out of date.', [causeOf(error)]);
  }
  warn('The last good graph is being served, and may be out of date.', health.problems);
  show(byId('revision'), `Revision ${health.revision} · brandgraph ${health.version}`);
  byId('forget').hidden = !currentToken();
  if (!before) return open();
  if (before.revision !== health.revision) announce('The graph has changed, and the page shows the new revision.');
  if (before.revision !== health.revision || !wasReachable) load?.();
}

async function poll(): Promise<void> {
  try {
    if (!document.hidden || !health) await checkHealth();
  } finally {
    setTimeout(() => void poll(), POLL_MS);
  }
}

byId('main').addEventListener('click', ({ target }) => {
  const button = (target as Element).closest<HTMLElement>('[data-download]');
  if (!button) return;
  const { download: file = '', path = '' } = button.dataset;
  const outcome = button.parentElement?.querySelector('output') ?? document.createElement('output');
  button.after(outcome);
  download(file, path).then(
    () => outcome.remove(),
    (error: unknown) => show(outcome, failure(error, false)),
  );
});
// The address holds the route, so this link must not change it.
byId('skip').addEventListener('click', (event) => {
  event.preventDefault();
  byId(byId('main').hidden ? 'token' : 'main').focus();
});
byId('forget').addEventListener('click', () => {
  forgetToken();
  location.reload();
});
addEventListener('hashchange', open);
open();
void poll();
