import type * as RDF from '@rdfjs/types';
import { parameter, termOf, type Constraint, type Validator, type Validators } from '../processor.js';
import type { Classes } from './classes.js';
import type { ShapeSet } from './shape-set.js';

/** The list that is a constraint's parameter. */
export function members(shapes: ShapeSet, constraint: Constraint, name: string): RDF.Term[] {
  return shapes.list(parameter(constraint, name).value).map((member) => termOf(member));
}

/** A pattern with XPath's flags, matched by code point. */
export function toRegExp(pattern: string, flags = ''): RegExp {
  let source = pattern;
  if (flags.includes('q')) source = source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  else if (flags.includes('x'))
    source = source.replace(/(\\.|\[(?:\\.|[^\]\\])*\])|[ \t\r\n]/gs, (_, kept?: string) => kept ?? '');
  const rest = flags.replace(/[qxugy]/g, '');
  // In Unicode mode JavaScript refuses an escape that is not needed, such as `\-`.
  const strict = source.replace(/\\(.)/gsu, (escape, sign: string) =>
    /[a-z\d]/i.test(sign) ? escape : `\\u{${sign.codePointAt(0)?.toString(16)}}`,
  );
  try {
    return new RegExp(strict, `${rest}u`);
  } catch (error) {
    // It also refuses a lone brace and `[\w-.]`. The other mode takes those, but would read `\p` as a letter.
    if (/\\[pPiIcC]/.test(source.replaceAll('\\\\', ''))) throw error;
    return new RegExp(source, rest);
  }
}

export function patternValidator(takesBlank = false): Validator {
  const compiled = (constraint: Constraint) =>
    toRegExp(parameter(constraint, 'pattern').value, (parameter(constraint, 'flags') as RDF.Term | undefined)?.value);
  return {
    validate: (_, __, value, constraint) =>
      (takesBlank || value.termType !== 'BlankNode') && compiled(constraint).test(value.value),
    validationMessage: 'Value does not match pattern "{$pattern}"',
  };
}

/** The components in which the processor departs from the specification, or knows too few classes. */
export function corrections(shapes: ShapeSet, classes: Classes): Validators {
  const length = (name: string, word: string, holds: (length: number, limit: number) => boolean): Validator => ({
    validate: (_, __, { termType, value }, constraint) =>
      termType !== 'BlankNode' && holds([...value].length, Number(parameter(constraint, name).value)),
    validationMessage: `Value has ${word} than {$${name}} characters`,
  });
  return {
    Pattern: patternValidator(),
    MinLength: length('minLength', 'less', (actual, limit) => actual >= limit),
    MaxLength: length('maxLength', 'more', (actual, limit) => actual <= limit),
    Class: {
      validate: (_, __, value, constraint) => classes.isInstance(value, parameter(constraint, 'class').value),
      validationMessage: 'Value is not of class {$class}',
    },
    // The processor takes `fil` for a kind of `fi`.
    LanguageIn: {
      validate: (_, __, value, constraint) =>
        value.termType === 'Literal' &&
        value.language !== '' &&
        members(shapes, constraint, 'languageIn').some(
          (range) => range.value === '*' || `${value.language}-`.startsWith(`${range.value.toLowerCase()}-`),
        ),
      validationMessage: 'Language is not one of those in `sh:languageIn`',
    },
    // In a property shape, the processor blames every value for the fault of one.
    And: {
      validate: (processor, _, value, constraint) =>
        members(shapes, constraint, 'and').every((shape) => processor.nodeConformsToShape(value, shape)),
    },
  };
}
