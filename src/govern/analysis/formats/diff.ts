import { asArray, groupBy } from '../../../common/collections.js';
import type { Diagnostic, DiagnosticRun } from '../../../common/diagnostics/diagnostic.js';
import { asFlags } from '../../../common/flags.js';
import { escapeMarkdown } from '../../../common/table.js';
import { count, listOf, printable } from '../../../common/text.js';
import { BLANK, lastSegment } from '../../../load/vocabulary/namespaces.js';
import type { ChangeGroup } from '../groups.js';
import type { Diff, Direction } from '../types.js';
import { verdictInWords } from '../verdicts.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MAX_COMMENT = 60_000;

const MAX_WARNINGS = 10;

const OLD = '; the line is that of the old file';

const RULES = {
  looser: ['violation', 'Some requests lose a restriction.', 'Restore it, or have the loss approved.'],
  stricter: ['info', 'Some requests gain a restriction.', 'Check that it is meant.'],
  neutral: ['info', 'Something other than a restriction changes.', 'Check that it is meant.'],
} as const;

function reachOf({ reach }: ChangeGroup): string[] {
  const lines = reach.map(({ brands, where }) => `${listOf(brands.map(lastSegment), 'and', 6)}: ${where}`);
  return lines.length > 5 ? [...lines.slice(0, 4), `and ${lines.length - 4} more; the JSON has all`] : lines;
}

const exampleOf = ({ reach }: ChangeGroup) => asFlags(reach[0]?.request ?? {});

/** The text that the check refused for the example request, and then lets pass. */
const textsOf = ({ changes }: ChangeGroup) => asArray(changes[0]?.text);

function summaryOf(diff: Diff, groups: readonly ChangeGroup[]): string {
  const counts = [...groupBy(groups, ({ direction }) => direction)].map(([direction, own]) => {
    const unproven = own.filter(({ proven }) => !proven).length;
    return `${own.length} ${direction}${unproven > 0 ? `, ${unproven} of them unproven` : ''}`;
  });
  return `${verdictInWords(diff)}${counts.length > 0 ? ` (${counts.join(', ')})` : ''}`;
}

export function diffText(diff: Diff, groups: readonly ChangeGroup[]): string {
  const entries = groups.map((group) =>
    [
      `${group.file}:${group.line}: ${group.direction} [${group.kind}] ${group.message}${group.removed ? OLD : ''}`,
      ...reachOf(group).map((line) => `  ${line}`),
      `  try: ${exampleOf(group)}`,
      ...textsOf(group).map((text) => `  passes the check: ${text}`),
      '',
    ]
      .map((line) => `${printable(line)}\n`)
      .join(''),
  );
  return `${entries.join('')}${diff.verdict}: ${summaryOf(diff, groups)}\n`;
}

/** A user's text, in which no `@` mentions anyone. */
const prose = (text: string) => escapeMarkdown(text).replaceAll('@', '@&#8203;');

function code(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...[...text.matchAll(/`+/g)].map(([run]) => run.length)) + 1);
  return fence.length > 1 ? `${fence} ${printable(text)} ${fence}` : `\`${printable(text)}\``;
}

export function diffMarkdown(diff: Diff, groups: readonly ChangeGroup[]): string {
  let text = `## Brand rules: ${diff.verdict}\n\nFrom ${diff.at.slice(0, 10)} on, ${summaryOf(diff, groups)}.\n`;
  for (const warning of diff.warnings.slice(0, MAX_WARNINGS)) text += `\n> ${prose(warning)}\n`;
  if (diff.warnings.length > MAX_WARNINGS)
    text += `\n> and ${count(diff.warnings.length - MAX_WARNINGS, 'more warning')}\n`;
  for (const [index, group] of groups.entries()) {
    const { direction, message, file, line, removed } = group;
    const heading =
      direction === groups[index - 1]?.direction
        ? ''
        : `\n### ${direction.replace(/^./, (letter) => letter.toUpperCase())}\n\n`;
    const said = message.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? code(part) : prose(part)));
    const lines = [
      ...reachOf(group).map(prose),
      `For example: ${code(exampleOf(group))}`,
      ...textsOf(group).map((passing) => `Passes the check: ${code(passing)}`),
    ];
    const entry = `${heading}- ${said.join('')} (${code(`${file}:${line}`)})${removed ? OLD : ''}\n${lines.map((one) => `  - ${one}\n`).join('')}`;
    if (text.length + entry.length > MAX_COMMENT)
      return `${text}\n${count(groups.length - index, 'more change does', 'more changes do')} not fit in a comment. \`--format text\` gives all.\n`;
    text += entry;
  }
  return text;
}

export function diagnoseChanges(groups: readonly ChangeGroup[], failing: readonly Direction[]): DiagnosticRun {
  const diagnostics = groups.map((group): Diagnostic => ({
    code: group.kind,
    severity: RULES[group.direction][0],
    outcome: failing.includes(group.direction) ? 'failed' : 'noted',
    message: `${group.message}, for ${reachOf(group).join('; ')}${group.removed ? OLD : ''}`,
    help: `try ${exampleOf(group)}`,
    node: group.node,
    file: group.file,
    line: group.line,
    identity: [group.node, ...new Set(group.changes.map(({ subject }) => subject).sort())].map((part) =>
      part.startsWith(BLANK) ? undefined : part,
    ),
  }));
  const rules = Object.fromEntries(groups.map(({ kind, direction }) => [kind, RULES[direction]]));
  return { diagnostics, rules, files: [], warnings: [] };
}
