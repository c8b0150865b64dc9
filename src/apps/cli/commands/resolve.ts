import { isError } from '../../../rules/text/severity.js';
import { inWords, textOfRule } from '../../../rules/text/terms.js';
import { textTable } from '../../../common/table.js';
import { printable, toJson } from '../../../common/text.js';
import { buildSystemPrompt } from '../../../resolve/prompt.js';
import type { BrandConfig } from '../../../resolve/types.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { requestOf, type RequestFlags } from '../request.js';
import type { Terminal } from '../terminal.js';

interface ResolveFlags extends LoadFlags, RequestFlags {
  readonly format: 'text' | 'json' | 'prompt';
}

export async function action(paths: string[], flags: ResolveFlags, terminal: Terminal): Promise<number> {
  const config = await withGraph(paths, flags, terminal, (graph) => graph.resolve(requestOf(flags)));
  await terminal.result({ text: describe, json: toJson, prompt: buildSystemPrompt }[flags.format](config));
  if (flags.format !== 'json') for (const warning of config.warnings) terminal.message(`warning: ${warning}`);
  return 0;
}

function describe(config: BrandConfig): string {
  const { brand, context, effective, vocabulary, explanation } = config;
  const names = (nodes: readonly { readonly name?: string }[]) => nodes.map(({ name }) => name).join('; ');
  const short = (ids: readonly string[]) => ids.map(lastSegment).join(', ');
  const summary = {
    brand: brand.name,
    context: context?.name ?? 'none',
    categories: names(config.categories),
    within: names(config.broaderCategories),
    campaigns: names(config.campaigns),
    tokens: names([...config.verbals, ...config.visuals, ...config.audios]),
    tone: effective.verbal.toneOfVoice,
    automation: names(config.automationRules),
    overrides: config.overrides.map(({ action, rule }) => `${action} by ${lastSegment(rule)}`).join('; '),
    review: config.reviewRequired && 'required',
  };
  const table = (header: string[], rows: string[][]) => (rows.length > 0 ? `\n${textTable(header, rows)}` : '');
  return [
    ...Object.entries(summary).map(([label, value]) => (value ? `${label.padEnd(12)}${printable(value)}\n` : '')),
    table(
      ['policy', 'level', 'from'],
      config.policies.map(({ name = '', enforcementLevel, enforcedAs, sources }) => [
        name,
        enforcementLevel === enforcedAs ? enforcedAs : `${enforcementLevel ?? 'none'} (as ${enforcedAs})`,
        short(sources),
      ]),
    ),
    table(
      ['prohibited', 'by'],
      vocabulary.prohibited.map((entry) => [
        textOfRule(entry) + (isError(entry) ? '' : ' (warning)'),
        short(entry.sources),
      ]),
    ),
    table(
      ['required', 'by'],
      config.requirements.map((rule) => [inWords(rule) + (isError(rule) ? '' : ' (warning)'), short(rule.sources)]),
    ),
    table(
      ['approved', 'by'],
      vocabulary.approved.map(({ term, sources }) => [term, short(sources)]),
    ),
    table(
      ['withdrawn', 'approved by', 'prohibited by'],
      vocabulary.conflicts.map(({ term, approvedBy, prohibitedBy }) => [term, short(approvedBy), short(prohibitedBy)]),
    ),
    table(
      ['context', 'selected', 'restrictions', 'why'],
      explanation.contexts.map(({ id, selected, reason, inForce }) => {
        const open = config.unsettled.find((entry) => entry.id === id)?.facets.join(', ');
        return [
          lastSegment(id),
          selected ? 'yes' : 'no',
          inForce ? 'in force' : open ? `unsettled: ${open}` : 'no',
          reason,
        ];
      }),
    ),
    table(
      ['left out', 'why'],
      explanation.excluded.map(({ id, reason }) => [lastSegment(id), reason]),
    ),
  ].join('');
}
