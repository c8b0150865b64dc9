import { groupBy } from '../../common/collections.js';
import { count } from '../../common/text.js';
import type { Row } from '../../sparql/query/results.js';
import { prose, warningList } from '../../govern/report/html/findings.js';
import { html, type Content, type Html } from '../../govern/report/html/markup.js';
import { aside, badge, capitalised, dayAndTime, empty, notice, panel, table } from '../../govern/report/html/parts.js';
import type { TableColumn, Display } from '../../govern/report/html/parts.js';
import { textOf, type NameOf } from '../../govern/report/html/rows.js';
import type { CheckResult, Match } from '../../check/check.js';
import type { BrandConfig } from '../../resolve/types.js';
import { isError } from '../../rules/text/severity.js';
import { inWords, isRequiring } from '../../rules/text/terms.js';
import { listed, named } from './route.js';

// The views of the request explorer.

/** What is known of a brand before a request is resolved. */
export interface Background {
  readonly nameOf: NameOf;
  /** The rows of context-facets. */
  readonly facets: readonly Row[];
}

/** Names also the layers and tokens of a resolution. */
export function namesWith(config: BrandConfig, nameOf: NameOf): NameOf {
  const { brand, context, categories, campaigns, verbals, policies, automationRules } = config;
  const nodes = [
    brand,
    context,
    ...categories,
    ...config.broaderCategories,
    ...campaigns,
    ...verbals,
    ...policies,
    ...automationRules,
  ];
  const names = new Map(nodes.map((node) => [node?.id, node?.name]));
  return (id) => names.get(id) ?? nameOf(id);
}

function contextCell(id: string, { nameOf, facets }: Background): Content {
  const byFacet = groupBy(
    facets.filter((row) => row.context === id),
    (row) => textOf(row, 'facet'),
  );
  const own = [...byFacet].map(([facet, rows]) => `${facet}: ${rows.map((row) => textOf(row, 'value')).join(', ')}`);
  return [named(id, nameOf(id)), aside(own.join(' · '))];
}

export function tieView(detail: string, tied: readonly string[], background: Background, display: Display): Html {
  const choose = (id: string) =>
    html`<button type="button" data-context="${id}" aria-label="Use ${background.nameOf(id)}">Use</button>`;
  const columns: TableColumn<string>[] = [
    ['Context', (id) => contextCell(id, background)],
    ['Choose', choose, 'tight'],
  ];
  return panel({ id: 'tie', title: 'More than one context fits' }, [
    notice('warn', prose(`${capitalised(detail)}.`)),
    table('contexts', tied, columns, display),
  ]);
}

function contextPanel(config: BrandConfig, background: Background, display: Display): Html {
  const { context, explanation, categories, campaigns, warnings, reviewRequired } = config;
  const { nameOf } = background;
  const openFacets = (id: string) => config.unsettled.find((entry) => entry.id === id)?.facets;
  const weight = ({ id, selected, inForce }: (typeof explanation.contexts)[number]) =>
    selected ? 3 : inForce ? 2 : openFacets(id) ? 1 : 0;
  const verdicts = explanation.contexts.toSorted((a, b) => weight(b) - weight(a));
  const columns: TableColumn<(typeof verdicts)[number]>[] = [
    ['Voice', ({ selected }) => (selected ? badge('chosen', 'good') : badge('not chosen')), 'tight'],
    [
      'Restrictions',
      ({ id, standing, inForce }) => [
        badge(standing, standing === 'applies' ? 'good' : standing === 'unsettled' ? 'warn' : undefined),
        openFacets(id) && aside(`by ${openFacets(id)?.join(', ')}`),
        inForce !== (standing === 'applies') && aside(inForce ? 'in force all the same' : 'not in force'),
      ],
      'tight',
    ],
    ['Context', ({ id }) => contextCell(id, background)],
    ['Why', ({ reason }) => prose(capitalised(reason))],
  ];
  const layers = (label: string, nodes: readonly { readonly id: string }[]) =>
    nodes.length > 0 &&
    html`<p>
      <b>${label}:</b> ${listed(
        nodes.map(({ id }) => id),
        nameOf,
      )}
    </p>`;
  return panel({ id: 'context', title: context ? `Context: ${nameOf(context.id)}` : 'No context is chosen' }, [
    reviewRequired && notice('warn', 'An automation rule requires review of what is written for this request.'),
    warningList(warnings),
    verdicts.length > 0 && table('contexts', verdicts, columns, display),
    layers('Categories', categories),
    layers('Within', config.broaderCategories),
    layers('Campaigns', campaigns),
  ]);
}

function policyPanel({ policies, explanation: { excluded } }: BrandConfig, nameOf: NameOf, display: Display): Html {
  const inForce: TableColumn<(typeof policies)[number]>[] = [
    ['Level', ({ enforcedAs }) => badge(enforcedAs), 'tight'],
    [
      'Policy',
      ({ id, guardRails = [], retrievableInLLM, overriddenBy }) => [
        html`<b>${named(id, nameOf(id))}</b>`,
        guardRails.map((rail) => aside(rail)),
        retrievableInLLM !== undefined && retrievableInLLM !== true && html`<p>${badge('kept from models')}</p>`,
        overriddenBy && html`<p>${badge('overridden', 'warn')} by ${listed(overriddenBy, nameOf)}</p>`,
      ],
    ],
    [
      'From',
      ({ sources, location }) => [listed(sources, nameOf), location && aside(`${location.file}:${location.line}`)],
    ],
  ];
  const leftOut: TableColumn<(typeof excluded)[number]>[] = [
    ['Policy, campaign or rule', ({ id }) => named(id, nameOf(id))],
    ['Why', ({ reason }) => prose(capitalised(reason))],
  ];
  return panel({ id: 'in-force', title: 'Policies in force' }, [
    policies.length > 0 ? table('policies', policies, inForce, display) : empty('No policy is in force.'),
    excluded.length > 0 &&
      html`<details>
        <summary>${excluded.length} not in force</summary>
        ${table('exclusions', excluded, leftOut, { limit: Infinity })}
      </details>`,
  ]);
}

function overridePanel({ overrides }: BrandConfig, nameOf: NameOf, display: Display): Content {
  const columns: TableColumn<(typeof overrides)[number]>[] = [
    ['Rule', ({ rule }) => named(rule, nameOf(rule))],
    ['Action', ({ action, level }) => [html`<code>${action}</code>`, level && ` to ${level}`]],
    ['Policies', ({ policies }) => listed(policies, nameOf)],
    ['Since', ({ since }) => dayAndTime(since), 'tight'],
  ];
  return (
    overrides.length > 0 &&
    panel({ id: 'overrides', title: 'Overrides' }, table('overrides', overrides, columns, display))
  );
}

function sourceCell({ sources, locations }: Pick<Match, 'sources' | 'locations'>, nameOf: NameOf): Content {
  return [listed(sources, nameOf), aside(locations.join(', '))];
}

function vocabularyPanels({ vocabulary }: BrandConfig, nameOf: NameOf, display: Display): Content {
  const terms = (status: 'approved' | 'prohibited') => {
    const columns: TableColumn<(typeof vocabulary.approved)[number]>[] = [
      [
        'Term',
        ({ term, kind, severity }) =>
          html`<b>${term}</b>${kind && [' ', badge(kind)]}${severity && [' ', badge(severity, 'warn')]}`,
      ],
      ['From', (term) => sourceCell(term, nameOf)],
    ];
    return vocabulary[status].length > 0
      ? table(`${status} terms`, vocabulary[status], columns, display)
      : empty(`No term is ${status}.`);
  };
  const withdrawn = vocabulary.conflicts.map(({ term, approvedBy, prohibitedBy }) =>
    notice(
      'warn',
      html`<b>${term}</b> is approved by ${listed(approvedBy, nameOf)}, but ${listed(prohibitedBy, nameOf)} prohibits
        it.`,
    ),
  );
  return [
    panel({ id: 'prohibited', title: 'Prohibited terms', half: true }, terms('prohibited')),
    panel({ id: 'approved', title: 'Approved terms', half: true }, [terms('approved'), withdrawn]),
  ];
}

function requirementPanel({ requirements }: BrandConfig, nameOf: NameOf, display: Display): Content {
  const columns: TableColumn<(typeof requirements)[number]>[] = [
    ['Rule', (rule) => inWords(rule)],
    ['Severity', (rule) => (isError(rule) ? badge('error', 'bad') : badge('warning', 'warn')), 'tight'],
    ['From', (rule) => sourceCell(rule, nameOf)],
  ];
  return (
    requirements.length > 0 &&
    panel({ id: 'requirements', title: 'Requirements' }, table('requirements', requirements, columns, display))
  );
}

export function resolutionView(config: BrandConfig, prompt: string, background: Background, display: Display): Html {
  const nameOf = namesWith(config, background.nameOf);
  // prettier-ignore
  const text = html`<pre class="prompt" role="group" aria-label="The prompt's text" tabindex="0">${prompt}</pre>`;
  return html`${[
    contextPanel(config, { ...background, nameOf }, display),
    overridePanel(config, nameOf, display),
    policyPanel(config, nameOf, display),
    requirementPanel(config, nameOf, display),
    vocabularyPanels(config, nameOf, display),
    panel({ id: 'prompt', title: 'System prompt' }, text),
  ]}`;
}

/** Matches that overlap share one mark. */
function markedText(text: string, matches: readonly Match[]): Html {
  const spans: { start: number; end: number; terms: Set<string> }[] = [];
  for (const { start, end, term } of matches.toSorted((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (last && start < last.end) {
      last.end = Math.max(last.end, end);
      last.terms.add(term);
    } else spans.push({ start, end, terms: new Set([term]) });
  }
  const parts = spans.map(({ start, end, terms }, index) => [
    text.slice(spans[index - 1]?.end ?? 0, start),
    html`<mark title="${[...terms].join(', ')}">${text.slice(start, end)}</mark>`,
  ]);
  // prettier-ignore
  return html`<pre class="marked"><span>${parts}${text.slice(spans.at(-1)?.end ?? 0)}</span></pre>`;
}

function ruleOfMatch({ kind, term, anyOf = [term] }: Match): string {
  if (kind === 'require') return `Missing: ${anyOf.join(' or ')}`;
  return kind === 'maxLength' ? `Over ${count(Number(term), 'character')}` : term;
}

export function checkView(text: string, { passed, matches }: CheckResult, nameOf: NameOf, display: Display): Content {
  if (matches.length === 0) return notice('good', 'The text has no prohibited term.');
  const columns: TableColumn<Match>[] = [
    ['At', ({ line, column }) => `${line}:${column}`, 'tight'],
    ['Text', (match) => match.text],
    ['Rule', ruleOfMatch],
    ['Severity', ({ severity }) => badge(severity, severity === 'error' ? 'bad' : 'warn'), 'tight'],
    ['From', (match) => sourceCell(match, nameOf)],
  ];
  return [
    passed
      ? notice('warn', `The text passes, with ${count(matches.length, 'warning')}.`)
      : notice(
          'bad',
          `${count(matches.length, 'match', 'matches')} for ${matches.some(isRequiring) ? 'the rules in force' : 'prohibited terms'}.`,
        ),
    markedText(
      text,
      matches.filter(({ start, end }) => end > start),
    ),
    table('matches', matches, columns, display),
  ];
}
