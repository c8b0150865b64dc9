import { SUBJECTS_NAMED } from '../../govern/analysis/groups.js';
import type { Changes } from '../../govern/analysis/served.js';
import { verdictInWords } from '../../govern/analysis/verdicts.js';
import { groupBy } from '../../common/collections.js';
import { count } from '../../common/text.js';
import { prose, warningList } from '../../govern/report/html/findings.js';
import { html, type Content } from '../../govern/report/html/markup.js';
import { badge, capitalised, dayAndTime, panel, rest, type Display } from '../../govern/report/html/parts.js';
import { explorerLink } from './coverage-grid.js';
import { named } from './route.js';

type Group = Changes['groups'][number];

const TONES = { same: 'good', stricter: 'good', looser: 'bad', mixed: 'bad', neutral: 'plain' } as const;

function groupItem(group: Group, nameOf: (id: string) => Content): Content {
  const { direction, proven, kind, message, node, file, line, reach, subjects } = group;
  const reached = reach.map(
    ({ brands, where, request }) =>
      html`<p class="reach">
        <span>${brands.map((brand, index) => [index > 0 && ', ', nameOf(brand)])}: ${where}</span>
        <a href="${explorerLink(request)}" data-witness>Try a request</a>
      </p>`,
  );
  const all =
    subjects.length > SUBJECTS_NAMED &&
    html`<details>
      <summary>All ${subjects.length}</summary>
      ${subjects.map((subject) => html`<p>${subject}</p>`)}
    </details>`;
  return html`<li>
    <p class="where">
      ${badge(proven ? direction : 'may be looser', TONES[direction])} <b>${file}:${line}</b>
      <span>${nameOf(node)}</span> <span>${kind}</span>
    </p>
    <p>${prose(capitalised(message))}</p>
    ${all} ${reached}
  </li>`;
}

/** The verdict, and then a panel for each direction, the looser first. `between` names the two revisions. */
export function changesView(changes: Changes, between: Content, display: Display): Content {
  const { verdict, at, groups, warnings } = changes;
  const nodes = new Map(changes.nodes.map((node) => [node.id, node]));
  function nameOf(id: string): Content {
    const { name = id, isGone } = nodes.get(id) ?? {};
    return isGone ? `${name} (removed)` : named(id, name);
  }
  const summary = html`<p class="verdict">
      ${badge(capitalised(verdict), TONES[verdict])} <span>${capitalised(verdictInWords(changes))}.</span>
    </p>
    ${warningList(warnings)}
    <p class="note">${between}, for requests from ${dayAndTime(at)} on.</p>`;
  const lists = [...groupBy(groups, ({ direction }) => direction)].map(([direction, own]) =>
    panel(
      { id: direction, title: count(own.length, `${direction} change`) },
      html`<ol class="findings">
          ${own.slice(0, display.limit).map((group) => groupItem(group, nameOf))}
        </ol>
        ${rest(own.length, display, 'changes')}`,
    ),
  );
  return [panel({ id: 'verdict', title: 'Verdict' }, summary), lists];
}
