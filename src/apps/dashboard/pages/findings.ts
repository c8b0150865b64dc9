import { groupBy, lazyAsync } from '../../../common/collections.js';
import { SEVERITIES } from '../../../common/codes.js';
import { count, thousands } from '../../../common/text.js';
import { findingList, verdict } from '../../../govern/report/html/findings.js';
import { html } from '../../../govern/report/html/markup.js';
import type { Finding, ValidationReport } from '../../../validate/findings.js';
import type { QueryFields } from '../api.js';
import { byLabel, control, input, onFilter, select, setOptions, valuesOf, type Option } from '../controls.js';
import { announce, byId, region, show, type View } from '../dom.js';
import type { Page } from '../page.js';

const FILTERS = [
  ['severity', 'Severity', 'All severities'],
  ['code', 'Code', 'All codes'],
  ['file', 'File', 'All files'],
] as const;

function fits(finding: Finding, filters: QueryFields): boolean {
  const { message, help, node, code, file, line, excerpt } = finding;
  const search = filters.search?.trim().toLowerCase();
  return (
    FILTERS.every(([key]) => !filters[key] || filters[key] === finding[key]) &&
    (!search || [message, help, node, code, `${file}:${line}`, excerpt.text].join('\n').toLowerCase().includes(search))
  );
}

function optionsOf(all: readonly Finding[], key: (typeof FILTERS)[number][0]): Option[] {
  const groups = groupBy(all, (finding) => finding[key]);
  const option = (value: string): Option => [value, `${value} (${thousands(groups.get(value)?.length ?? 0)})`];
  return key === 'severity' ? SEVERITIES.map(option) : [...groups.keys()].map(option).sort(byLabel);
}

export const findings: Page = {
  title: 'Findings',
  lead: 'What validation found in the files being served, the most severe first.',
  frame: ({ fields }) =>
    html`<div class="panel">
      <form id="filters">
        <div id="verdict"></div>
        <div class="fields">
          ${FILTERS.map(([key, label]) => select(key, label, fields[key]))}
          ${input('search', 'Search', fields.search, { type: 'search' })}
        </div>
      </form>
      <div class="body" id="findings"></div>
    </div>`,

  start({ api }) {
    const [form, summary] = [byId<HTMLFormElement>('filters'), byId('verdict')];
    const lists = FILTERS.map(([key, , all]) => ({ key, all, element: control(key) }));
    const fill = region(byId('findings'), 50);
    async function readReport(): Promise<ValidationReport> {
      const fresh = await api.json<ValidationReport>('validation');
      show(summary, verdict(fresh));
      for (const { key, all, element } of lists) setOptions(element, [['', all], ...optionsOf(fresh.findings, key)]);
      return fresh;
    }
    let report = lazyAsync(readReport);

    async function load(): Promise<View> {
      const loaded = await report();
      const filters = valuesOf(form);
      const found = loaded.findings.filter((finding) => fits(finding, filters));
      const total = count(loaded.findings.length, 'finding');
      const heading = found.length < loaded.findings.length ? `${thousands(found.length)} of ${total}` : total;
      announce(heading);
      return (display) =>
        html`<h2>${heading}</h2>
          ${findingList(found, display)}`;
    }
    onFilter('findings', form, 'input', () => fill(() => load()));

    return () => {
      report = lazyAsync(readReport);
      return fill(load);
    };
  },
};
