import type { Changes, Revisions } from '../../../govern/analysis/served.js';
import { prose } from '../../../govern/report/html/findings.js';
import { html } from '../../../govern/report/html/markup.js';
import { dayAndTime, empty, notice, panel } from '../../../govern/report/html/parts.js';
import { ApiError, withFields } from '../api.js';
import { changesView } from '../change-views.js';
import { control, select, setOptions, valuesOf, type Option } from '../controls.js';
import { announce, byId, region, type View } from '../dom.js';
import type { Page } from '../page.js';
import { remember } from '../route.js';

const WHEN = {
  files: 'Changes show here once a file is edited.',
  pushes: 'Changes show here after the next `brandgraph push`.',
  nothing: 'Start the server with `--watch` to compare reloads, or with `--base GIT_REF` to compare with a commit.',
};

export const changes: Page = {
  title: 'Changes',
  lead: 'Which requests lose or gain a restriction between two revisions.',
  frame: ({ fields }) =>
    html`<div class="panels">
        <form class="panel" id="filters">
          <div class="fields six">
            ${select('from', 'From', fields.from, true)} ${select('to', 'To', fields.to, true)}
          </div>
        </form>
      </div>
      <div class="panels" id="changes"></div>`,

  start({ api }) {
    const form = byId<HTMLFormElement>('filters');
    const [from, to] = [control('from'), control('to')];
    const fill = region(byId('changes'), 50);
    const instead = (title: string, body: ReturnType<View>) => (
      announce(title),
      () => panel({ id: 'verdict', title }, body)
    );

    async function load(): Promise<View> {
      const { revisions, base, follows } = await api.json<Revisions>('revisions');
      // A revision that came back is listed once, with the last time that it did.
      const options = revisions
        .filter(({ revision }, index) => revisions.findIndex((one) => one.revision === revision) === index)
        .map(({ revision, since }): Option => [revision, `${revision.slice(0, 8)}, ${dayAndTime(since)}`]);
      const ofBase: Option[] = base ? [['base', `The base, ${base.ref}`]] : [];
      setOptions(from, [['', 'The revision before'], ...ofBase, ...options]);
      setOptions(to, [['', 'The revision being served'], ...options]);
      const chosen = valuesOf(form);
      const nothingEarlier = (help: string) => instead('There is no earlier revision', empty(prose(help)));
      if (revisions.length === 1 && !base && !chosen.from && !chosen.to)
        return nothingEarlier(WHEN[follows ?? 'nothing']);
      try {
        const found = await api.json<Changes>(withFields('changes', chosen));
        const name = (id: string) =>
          id === 'base' ? html`the base <code>${base?.ref}</code>` : html`revision <code>${id.slice(0, 8)}</code>`;
        const isPast = chosen.to && found.to !== revisions[0]?.revision;
        announce(`The verdict is ${found.verdict}.`);
        return (display) => [
          isPast && notice('warn', 'The links open the revision being served, which may answer otherwise.'),
          changesView(found, html`From ${name(found.from)} to ${name(found.to)}`, display),
        ];
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        if (error.code === 'too-complex')
          return instead(
            'No verdict',
            notice('bad', prose(`A restriction may have been lost: ${error.message} with \`serve --budget\`.`)),
          );
        if (error.code === 'revision-gone' || error.code === 'revision-too-large')
          return instead('No verdict', notice('warn', prose(`These cannot be compared: ${error.message}.`)));
        if (error.code !== 'no-earlier-revision') throw error;
        return nothingEarlier('This is the oldest one that the server holds.');
      }
    }
    form.addEventListener('change', () => {
      remember('changes', valuesOf(form));
      void fill(() => load());
    });

    return () => fill(load);
  },
};
