import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { asArray } from '../../../common/collections.js';
import type { Operation } from './actors.js';
import type { Solution } from './rows.js';
import { idOf, isLocalPattern, variablesOf } from './steps.js';

// Narrows an operation to values that are known already, by joining them in and never by writing them over a variable.

export const inputsOf = (operation: Operation) => asArray(operation.input);

/** The inputs whose rows pass, with their values unchanged, into an operation's own. */
export function passedOn(operation: Operation): readonly Operation[] {
  if (['join', 'union', 'filter', 'extend'].includes(operation.type)) return inputsOf(operation);
  return ['leftjoin', 'minus'].includes(operation.type) ? inputsOf(operation).slice(0, 1) : [];
}

function mapInputs(operation: Operation, map: (input: Operation) => Operation): Operation {
  const inputs = inputsOf(operation).map(map);
  return inputs.length === 0 ? operation : { ...operation, input: Array.isArray(operation.input) ? inputs : inputs[0] };
}

/** Joins a table of values, from which the join then starts. */
function startingFrom(names: string[], table: (RDF.Term | undefined)[][], operation: Operation): Operation {
  const values = {
    type: 'values',
    leads: true,
    variables: names.map((name) => DataFactory.variable(name)),
    bindings: table.map((terms) => Object.fromEntries(names.map((name, index) => [`?${name}`, terms[index]]))),
  };
  return { type: 'join', input: [values, operation] };
}

/**
 * Keeps an operand's patterns to the values that the rows already have, which leaves their join the same.
 * Without it, an OPTIONAL group on one brand of 20 takes 2 to 3 times as long, since it reads the whole graph.
 */
export function restrict(operation: Operation, rows: readonly Solution[]): Operation {
  if (isLocalPattern(operation)) {
    const name = variablesOf(operation).find((variable) => rows.every((row) => row.has(variable)));
    if (name === undefined) return operation;
    const terms = new Map(rows.map((row) => [idOf(row.get(name) as RDF.Term), row.get(name)]));
    return startingFrom(
      [name],
      [...terms.values()].map((term) => [term]),
      operation,
    );
  }
  const passed = passedOn(operation);
  return mapInputs(operation, (input) => (passed.includes(input) ? restrict(input, rows) : input));
}

/** The pattern of an EXISTS as it is for one row, whose values every part of it sees. */
export function givenRow(operation: Operation, row: Solution): Operation {
  const joined = (inner: Operation) => startingFrom([...row.keys()], [[...row.values()]], inner);
  const within = (names: (name: string) => boolean) =>
    mapInputs(operation, (input) => givenRow(input, new Map([...row].filter(([name]) => names(name)))));
  if (inputsOf(operation).length === 0) return joined(operation);
  switch (operation.type) {
    // A sub-select has variables of its own, and a BIND cannot assign one that has a value.
    case 'project':
    case 'group':
      return joined(within((name) => operation.variables?.some(({ value }) => value === name) ?? false));
    case 'extend':
      return joined(within((name) => name !== operation.variable?.value));
    default:
      return within(() => true);
  }
}
