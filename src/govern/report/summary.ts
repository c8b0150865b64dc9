import { isJsonObject } from '../../load/read/lists.js';
import { count, printable, shellWord } from '../../common/text.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import type { BrandReport, GovernanceReport, Rules } from './gather.js';
import { TEXT, renderHead } from './render.js';

const MAX_LINES = 80;
const MAX_TAGS = 10;
const MAX_PARTS = 8;
const WIDTH = 110;

const linesIn = (text: string) => text.split('\n').length - 1;
const cut = (text: string, length: number) =>
  printable(text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text);

/** One line, with as many items as fit and the number of the rest. */
function listLine(label: string, items: readonly string[]): string {
  let line = `  ${cut(label, 50)}: ${cut(items[0] ?? 'none', 50)}`;
  let shown = 1;
  for (; shown < items.length && `${line}; ${items[shown]}`.length <= WIDTH - 14; shown += 1)
    line += `; ${printable(items[shown] as string)}`;
  return `${line}${shown < items.length ? `; and ${items.length - shown} more` : ''}\n`;
}

/** How the restrictions in a context or category differ from the brand's own. */
function changes({ policies = [], prohibited = [] }: Partial<Rules>, base: Rules): string[] {
  const byId = (list: Rules['policies']) => new Map(list.map((policy) => [policy.id, policy.name]));
  const byTerm = (terms: readonly string[]) => new Map(terms.map((term) => [term, `"${term}"`]));
  const beyond = (sign: string, own: Map<string, string>, other: Map<string, string>) =>
    [...own].flatMap(([key, name]) => (other.has(key) ? [] : `${sign} ${name}`));
  return [
    [byId(policies), byId(base.policies)] as const,
    [byTerm(prohibited), byTerm(base.prohibited)] as const,
  ].flatMap(([own, usual]) => [...beyond('+', own, usual), ...beyond('-', usual, own)]);
}

function brandSummary({ name, defaults, contexts, categories, productPolicies }: BrandReport): string {
  const parts = [...contexts.filter(({ active }) => active), ...categories]
    .map((part) => [part.name, changes(part, defaults)] as const)
    .filter(([, items]) => items.length > 0);
  const sizes = `${count(contexts.length, 'context')}, ${count(categories.length, 'category', 'categories')}`;
  return [
    `${cut(name, 60)} (${sizes})\n`,
    listLine(
      'policies',
      defaults.policies.map((policy) => policy.name),
    ),
    listLine('prohibited', defaults.prohibited),
    productPolicies.length > 0
      ? listLine(
          'single products',
          productPolicies.map((policy) => `+ ${policy.name}`),
        )
      : '',
    ...parts.slice(0, MAX_PARTS).map(([part, items]) => listLine(part, items)),
    parts.length > MAX_PARTS ? `  and ${parts.length - MAX_PARTS} more with rules of their own\n` : '',
  ].join('');
}

function nextSteps({ brands, conformance }: GovernanceReport, source: readonly string[]): string {
  const brand = brands.find(({ defaults }) => defaults.prohibited.length > 0) ?? brands[0];
  const short = lastSegment(brand?.id ?? '');
  const isClear =
    brands.filter(({ id, name }) => [lastSegment(id), name].some((one) => one.toLowerCase() === short.toLowerCase()))
      .length === 1;
  const request = ['--brand', isClear ? short : (brand?.id ?? '')];
  const term = brand?.defaults.prohibited.find((text) => !isJsonObject(text));
  const step = (command: string, more: readonly string[], purpose: string) =>
    `brandgraph ${[command, ...source, ...more].map(shellWord).join(' ')}  # ${purpose}\n`;
  return [
    TEXT.heading(2, 'Try next'),
    step('report', ['--full'], 'all rules of every context'),
    conformance.conforms ? '' : step('validate', [], 'each finding and its fix'),
    brand ? step('resolve', [...request, '--format', 'prompt'], 'a system prompt') : '',
    term ? step('check', [...request, '--text', term], 'find prohibited terms') : '',
    step('serve', [], 'the dashboard and a SPARQL endpoint'),
    'brandgraph init my-brand  # a brand of your own\n',
  ].join('');
}

/** The text report in at most 80 lines, whatever the portfolio's size. `source` is the arguments that name the graph. */
export function renderSummary(report: GovernanceReport, source: readonly string[]): string {
  const { brands } = report;
  const end = nextSteps(report, source);
  let text = renderHead(report, TEXT, MAX_TAGS);
  if (brands.length > 0) text += TEXT.heading(2, 'Brands, and what a context or category adds (+) or drops (-)');
  for (const [index, brand] of brands.entries()) {
    const longer = text + brandSummary(brand);
    if (linesIn(longer + end) >= MAX_LINES) return `${text}and ${count(brands.length - index, 'more brand')}\n${end}`;
    text = longer;
  }
  return text + end;
}
