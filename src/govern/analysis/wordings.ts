import { unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { termKey, type TermRule } from '../../rules/text/terms.js';
import type { Route } from './subjects.js';

/** A kind of text that one statement of a term catches and another may not. */
export interface Wording {
  /** Completes "is prohibited …". */
  readonly words: string;
  readonly isCaught: (route: Route) => boolean;
}

const wording = (words: string, test: (rule: TermRule) => unknown): Wording => ({
  words,
  isCaught: ({ term }) => Boolean(term && test(term)),
});

/** All that tells the statements of one term apart. */
export function wordingsOf(routes: readonly Route[]): Wording[] {
  const rules = routes.flatMap(({ term }) => term ?? []);
  const isCased = rules.filter(({ matchCase }) => matchCase);
  const allows = ({ except = [] }: TermRule, phrase: string) => except.some((one) => termKey(one) === termKey(phrase));
  const phrases = new Map(rules.flatMap(({ except = [] }) => except).map((phrase) => [termKey(phrase), phrase]));
  return [
    ...[...phrases.values()].map((phrase) => wording(`within ${quote(phrase)}`, (rule) => !allows(rule, phrase))),
    ...(isCased.length > 0 ? [wording('in other capitals', ({ matchCase }) => !matchCase)] : []),
    ...unique(isCased.map(({ term }) => term)).map((spelling) =>
      wording(`as ${quote(spelling)}`, ({ term, matchCase }) => !matchCase || term === spelling),
    ),
    ...(rules.some(({ forms }) => forms) ? [wording('in its other forms', ({ forms }) => forms)] : []),
  ];
}
