import { DataFactory } from 'n3';
import { walk, type SyntaxNode } from '../../common/collections.js';
import { xsd } from '../../load/vocabulary/namespaces.js';
import { call } from './sparql-text.js';

// Oxigraph neither compares nor subtracts a date and a dateTime, or a moment with a zone and a near one with none.

const OPERATORS = ['-', '=', '!=', '<', '<=', '>', '>=', 'in', 'notin'];
const [DATE, DATE_TIME] = ['date', 'dateTime'].map((type) => DataFactory.namedNode(xsd(type)));
const text = (value: string) => DataFactory.literal(value);
const takesMoments = ({ operator }: SyntaxNode) => OPERATORS.includes(operator as string);

function mayBeMoment(node: SyntaxNode): boolean {
  if (node.termType === 'Literal') return [DATE, DATE_TIME].some((type) => type?.equals(node.datatype as never));
  if (node.termType) return node.termType === 'Variable';
  if (node.type === 'aggregate') return ['min', 'max', 'sample'].includes(node.aggregation as string);
  return node.type === 'functionCall' || ['now', 'if', 'coalesce', 'strdt', '+', '-'].includes(node.operator as string);
}

/** Its operands are written out several times, so a deep nest of them is left as it is. */
export function mayRelateMoments(node: SyntaxNode): boolean {
  if (!takesMoments(node)) return false;
  const [left, right] = node.args as [SyntaxNode, SyntaxNode | SyntaxNode[]];
  // A long list would make an expression too deep for the parser.
  if (Array.isArray(right) && right.length > 50) return false;
  if (!mayBeMoment(left) || ![right].flat().some(mayBeMoment)) return false;
  let nested = 0;
  walk(node.args, (inner) => (nested += Number(takesMoments(inner))));
  return nested <= 2;
}

/** The first or last instant of a date, or a dateTime itself, in UTC unless it has a zone. */
function instant(moment: unknown, time: string): SyntaxNode {
  const timed = call(
    'replace',
    call('str', moment),
    text('^(-?\\d+-\\d+-\\d+)([Z+-].*)?$'),
    text(`\${1}T${time}\${2}`),
  );
  return {
    type: 'functionCall',
    function: DATE_TIME,
    args: [call('replace', timed, text('(T[\\d:.]+)$'), text('${1}Z'))],
  };
}

const is = (moment: unknown, type: unknown) =>
  call('sameterm', call('coalesce', call('datatype', moment), text('')), type);
const isMoment = (moment: unknown) => call('||', is(moment, DATE), is(moment, DATE_TIME));

/** Beside a dateTime, a date is its whole day. `comunica/functions.ts` has the same rule. */
function compare(operator: string, a: unknown, b: unknown): SyntaxNode {
  const before = (x: unknown, y: unknown) => call('<', instant(x, '23:59:59.999999'), instant(y, '00:00:00'));
  const starts = (x: unknown, y: unknown) => call('<', instant(x, '00:00:00'), instant(y, '00:00:00'));
  const ordered = (less: (x: unknown, y: unknown) => SyntaxNode) => {
    const apart = call('||', less(a, b), less(b, a));
    return (
      { '<': less(a, b), '>': less(b, a), '<=': call('!', less(b, a)), '>=': call('!', less(a, b)), '!=': apart }[
        operator
      ] ?? call('!', apart)
    );
  };
  return call(
    'if',
    call('&&', isMoment(a), isMoment(b)),
    call('if', call('&&', is(a, DATE), is(b, DATE)), ordered(starts), ordered(before)),
    call(operator, a, b),
  );
}

export function onMoments(node: SyntaxNode): SyntaxNode {
  const [left, right] = node.args as [SyntaxNode, SyntaxNode | SyntaxNode[]];
  if (node.operator === '-')
    return call(
      'if',
      call('&&', isMoment(left), isMoment(right)),
      call('-', instant(left, '00:00:00'), instant(right, '00:00:00')),
      node,
    );
  if (!Array.isArray(right)) return compare(node.operator as string, left, right);
  const isAmong = right.map((item) => compare('=', left, item)).reduce((a, b) => call('||', a, b));
  return node.operator === 'in' ? isAmong : call('!', isAmong);
}
