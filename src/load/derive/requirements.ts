import { unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { statementsOf } from '../../rules/text/kinds/require.js';
import { severityOf } from '../../rules/text/severity.js';
import { inWords } from '../../rules/text/terms.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { readRequirement } from '../read/requirements.js';
import { link, number, text, type Value } from '../read/statement.js';
import { PREFIXES, bg, brando } from '../vocabulary/namespaces.js';
import type { Facts, StatedRequirement } from './facts.js';
import type { Emit } from './scope-triples.js';
import type { CampaignOverrides } from './terms.js';

/** The rules for the check among a node's `mustDos`. */
export function requirementsOf(
  node: GraphNode,
  overrides: CampaignOverrides | undefined,
  { fault }: StatedGraph,
): StatedRequirement[] {
  return [...valuesOf(node, brando('mustDos')), ...(overrides?.get('mustDos') ?? [])].flatMap((at) => {
    const read = readRequirement(at.value, (message, help) => fault('ignored-key', at, message, help));
    if (!read && /^(?:require|maxLength): /.test(at.value))
      fault(
        'ignored-key',
        at,
        `${quote(at.value)} is prose, so it is not checked`,
        'write it as an object, in braces and without quotes',
      );
    if (!read) return [];
    if (read.fault) fault('broken-requirement', at, read.fault);
    const { language, file, offset } = at;
    const rule = read.rule && { ...read.rule, ...(language && { language }) };
    return { ...(rule && { rule }), written: at.value, location: `${file.name}:${file.locate(offset).line}` };
  });
}

/** One that cannot run has only its text and its place, and the kind `broken`. */
export function emitRequirements({ id: node, order, requirements = [] }: Facts, emit: Emit): void {
  for (const [index, { rule, written, location }] of requirements.entries()) {
    const id = `${PREFIXES.bg}requirement:${order}-${index}`;
    const add = (name: string, value: Value) => emit(id, bg(name), value);
    emit(node, bg('requirement'), link(id));
    add('ruleKind', text(rule?.kind ?? 'broken'));
    add('severity', text(severityOf(rule ?? {})));
    add('inWords', text(rule ? inWords(rule) : written));
    add('location', text(location));
    if (!rule) continue;
    if (rule.kind === 'maxLength') add('maxLength', number(rule.term));
    else for (const statement of statementsOf(rule)) add('require', text(statement));
    for (const isPattern of [false, true])
      for (const term of unique(
        (rule.when ?? []).flatMap(({ term, kind }) => (Boolean(kind) === isPattern ? term : [])),
      ))
        add(isPattern ? 'whenPattern' : 'when', text(term));
    if (rule.field) add('field', text(rule.field));
    if (rule.note) add('note', text(rule.note));
  }
}
