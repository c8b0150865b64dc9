import { escapeMarkdown, markdownTable, textTable } from '../../common/table.js';
import { count, printable } from '../../common/text.js';
import { summary } from '../../validate/formats/text.js';
import type { BrandReport, GovernanceReport, Rules } from './gather.js';

/** The few things that a report is made of, in one format. */
interface Style {
  heading(level: 1 | 2 | 3, text: string): string;
  line(text: string): string;
  field(label: string, items: readonly string[]): string;
  table(header: readonly string[], rows: readonly (readonly string[])[]): string;
}

const WIDTH = 100;
const LABEL = 16;

function wrap(items: readonly string[]): string {
  const lines = [''];
  for (const [index, item] of items.entries()) {
    const text = printable(item) + (index < items.length - 1 ? '; ' : '');
    if (lines.at(-1) && LABEL + `${lines.at(-1)}${text}`.length > WIDTH) lines.push('');
    lines[lines.length - 1] += text;
  }
  return lines.map((line) => line.trimEnd()).join(`\n${' '.repeat(LABEL)}`);
}

export const TEXT: Style = {
  heading: (level, text) =>
    level === 3
      ? `\n  ${printable(text)}\n`
      : `${level === 1 ? '' : '\n'}${printable(text)}\n${(level === 1 ? '=' : '-').repeat(text.length)}\n`,
  line: (text) => `${printable(text)}\n`,
  field: (label, items) => `${`    ${label}`.padEnd(LABEL)}${wrap(items)}\n`,
  table: (header, rows) => textTable(header, rows),
};

const MARKDOWN: Style = {
  heading: (level, text) => `${level === 1 ? '' : '\n'}${'#'.repeat(level)} ${escapeMarkdown(text)}\n\n`,
  line: (text) => `${escapeMarkdown(text)}\n\n`,
  field: (label, items) => `- **${label}:** ${items.map(escapeMarkdown).join('; ')}\n`,
  table: markdownTable,
};

const MAX_FINDINGS = 10;

export function renderReport(report: GovernanceReport, format: 'text' | 'markdown'): string {
  const style = format === 'text' ? TEXT : MARKDOWN;
  return [renderHead(report, style), ...report.brands.map((brand) => renderBrand(brand, style))]
    .join('')
    .replace(/\n{3,}/g, '\n\n');
}

/** The title, conformance and risk tags. */
export function renderHead(
  { at, revision, conformance, riskTags, brands }: GovernanceReport,
  style: Style,
  maxTags = Infinity,
): string {
  const serious = (['violation', 'warning'] as const).flatMap((severity) =>
    conformance.findings.filter((finding) => finding.severity === severity),
  );
  return [
    style.heading(1, 'Brand governance report'),
    style.line(`${count(brands.length, 'brand')} as of ${at}, revision ${revision}`),
    style.heading(2, 'Conformance'),
    style.line(summary(conformance)),
    ...serious
      .slice(0, MAX_FINDINGS)
      .map(({ file, line, severity, message }) => style.line(`${file}:${line}: ${severity}: ${message}`)),
    serious.length > MAX_FINDINGS
      ? style.line(`and ${serious.length - MAX_FINDINGS} more, which brandgraph validate lists`)
      : '',
    style.heading(2, 'Risk tags'),
    riskTags.length > 0
      ? style.table(
          ['tag', 'policies', 'rules'],
          riskTags.slice(0, maxTags).map(({ tag, policies, rules }) => [tag, policies, rules].map(String)),
        )
      : style.line('No policy or rule has a risk tag.'),
    riskTags.length > maxTags ? style.line(`and ${count(riskTags.length - maxTags, 'more tag')}`) : '',
  ].join('');
}

function renderBrand({ name, defaults, contexts, categories, productPolicies }: BrandReport, style: Style): string {
  const fields = (...pairs: (readonly [string, readonly string[]])[]) =>
    pairs.map(([label, items]) => (items.length > 0 ? style.field(label, items) : '')).join('');
  const rules = ({ policies = [], prohibited = [], approved = [] }: Partial<Rules>) =>
    fields(
      [
        'policies',
        policies.length > 0 ? policies.map((policy) => `${policy.name} (${policy.level ?? 'no level'})`) : ['none'],
      ],
      ['prohibited', prohibited],
      ['approved', approved],
    );
  const added = (terms: readonly string[], to: readonly string[]) => terms.filter((term) => !to.includes(term));
  return [
    style.heading(2, name),
    style.heading(3, 'Without a context'),
    rules(defaults),
    ...contexts.map(
      (context) =>
        style.heading(3, `Context: ${context.name}${context.active ? '' : ' (not active)'}`) +
        (context.active ? rules(context) : ''),
    ),
    ...categories.map(
      (category) =>
        style.heading(3, `Category: ${category.name}`) +
        fields(
          ['prohibits', added(category.prohibited, defaults.prohibited)],
          ['approves', added(category.approved, defaults.approved)],
          ['withdraws', added(defaults.approved, category.approved)],
        ),
    ),
    productPolicies.length > 0 ? style.heading(3, 'For single products') + rules({ policies: productPolicies }) : '',
  ].join('');
}
