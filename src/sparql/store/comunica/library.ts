// All that we import from Comunica and the packages that belong with it. Its packages take each other's later 4.x
// versions, which our actors were never tested on. So the build replaces this module with a bundle of the versions in
// package-lock.json, and that bundle is what users install.
export { Actor as BaseActor, passTestVoid } from '@comunica/core';
export { QueryEngine } from '@comunica/query-sparql';
export {
  DateTimeLiteral,
  bool,
  isExpressionError,
  isNonLexicalLiteral,
  string,
} from '@comunica/utils-expression-evaluator';
export { BufferedIterator, fromArray, type AsyncIterator } from 'asynciterator';
export { translate, type Algebra } from 'sparqlalgebrajs';
