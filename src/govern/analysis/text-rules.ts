import { groupBy, memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import type { BrandRequest } from '../../resolve/types.js';
import { blankSituation, fitOf, type Condition } from '../../rules/scope/conditions.js';
import { displayed } from '../../rules/scope/facets.js';
import { LANGUAGE_NAMES } from '../../rules/scope/locale-data.js';
import { lend } from '../../rules/selection/contexts.js';
import { INFLECTED_LANGUAGES, inflectionOf } from '../../rules/text/inflection.js';
import { languageOf } from '../../rules/text/kinds/term.js';
import { Matcher } from '../../rules/text/matcher.js';
import { isTurkic } from '../../rules/text/spelling.js';
import { decidingDetailsOf, kindOf, type TermRule } from '../../rules/text/terms.js';
import { ALL, type RequestSet } from './sets.js';
import { nodesOf } from './side.js';
import type { FacetAxis, Space } from './space.js';
import type { Route, Subject } from './subjects.js';

// Puts a text to all the text rules of a brand at once, in each language that a request can have.

/** A text rule, with all the routes by which it reaches a request. */
export interface RoutedRule {
  /** The same for the same rule in another revision. */
  readonly key: string;
  readonly rule: TermRule;
  readonly subject: Subject;
  readonly routes: readonly Route[];
}

/** Whether the check enforces a subject. */
export const isTextRule = ({ type, routes }: Subject) =>
  type === 'term' || (type === 'guard-rail' && routes[0]?.requirement !== undefined);

const ruleOf = ({ term, requirement }: Route) => (term ?? requirement) as TermRule;

/** A term's advice, such as its `use`, is a subject of its own. */
const keyOf = ({ term: rule, requirement }: Route) =>
  JSON.stringify(rule ? [rule.term, decidingDetailsOf(rule)] : requirement);

const inflectsByRequest = ({ language, forms, when = [] }: TermRule) =>
  !language && [forms, ...when.map((trigger) => trigger.forms)].some(Boolean);

/** The same for two languages of a request if the matcher reads these rules alike in both. */
export function readingOf(rules: readonly TermRule[], tag: string | undefined): string {
  const language = languageOf({}, tag);
  return `${isTurkic(language)} ${inflectionOf(language) && rules.some(inflectsByRequest) ? language : ''}`;
}

/** Finds the rules that catch a text, with one matcher for all the languages that read them alike. */
function searchOf(routed: readonly RoutedRule[]) {
  const rules = routed.map(({ rule }) => rule);
  const matchers = new Map<string, Matcher>();
  const matcherFor = memoize((language: string | undefined) => {
    const reading = readingOf(rules, language);
    if (!matchers.has(reading)) matchers.set(reading, new Matcher(rules, { language }));
    return matchers.get(reading) as Matcher;
  });
  return (text: string, language: string | undefined) =>
    matcherFor(language)
      .find(text)
      .map(({ rule }) => routed[rule] as RoutedRule);
}

/** The text rules of one brand in one revision. */
export class TextRules {
  readonly all: readonly RoutedRule[];
  /** Those that cannot run. Where one is in force, the check refuses every text. */
  readonly broken: readonly RoutedRule[];
  private readonly searches: readonly ReturnType<typeof searchOf>[];

  constructor(subjects: Iterable<Subject>) {
    this.all = [...subjects].filter(isTextRule).flatMap((subject) =>
      [...groupBy(subject.routes, keyOf)].map(([key, routes]) => ({
        key,
        rule: ruleOf(routes[0] as Route),
        subject,
        routes,
      })),
    );
    const byFault = groupBy(this.all, ({ rule }) => rule.kind === 'broken' || Boolean(kindOf(rule).faultOf?.(rule)));
    this.broken = byFault.get(true) ?? [];
    // One rule with `forms` should not make thousands of others be compiled for every language.
    this.searches = [...groupBy(byFault.get(false) ?? [], ({ rule }) => inflectsByRequest(rule)).values()].map(
      searchOf,
    );
  }

  /** The rules that find fault with a text, wherever they are in force. */
  catching(text: string, language: string | undefined): RoutedRule[] {
    return unique(this.searches.flatMap((search) => search(text, language)));
  }
}

/** A language, and the requests that can have it. The tag is undefined for those that state none. */
export interface RequestLanguage {
  readonly tag: string | undefined;
  readonly set: RequestSet;
  /** The requests leave it to the context that they name. */
  readonly isLent?: boolean;
}

/** The requests that state no language, by the one that each side gives them. A context with several lends none. */
function lentLanguages(space: Space, axis: FacetAxis): RequestLanguage[] {
  const lent = space.context.classes.flatMap(({ meanings }, index) => {
    const tags = meanings.map(
      ({ named }) => named && lend(named.facts, blankSituation(space.brand)).facets.get('language'),
    );
    return unique(tags).map((tag) => ({ tag, index }));
  });
  const leftOut = space.among(axis, [axis.classes.length]);
  return [...groupBy(lent, ({ tag }) => tag)].map(([tag, own]) => {
    const naming = space.among(
      space.context,
      own.map(({ index }) => index),
    );
    return { tag, set: space.sets.and(naming, leftOut), isLent: true };
  });
}

/**
 * A language for each way in which the rules can be read, within each class of the space's languages. The scopes treat
 * a class alike, but the matcher does not. `asked` is the language that a test gave to the space.
 */
export function languagesOf(space: Space, routed: readonly RoutedRule[], asked?: string): RequestLanguage[] {
  const axis = space.facets.get('language');
  const conditions: Condition[] = [
    ...unique(space.sides.flatMap(nodesOf).flatMap(({ facts }) => facts.conditions ?? [])),
    ...(asked ? [{ id: 0, facet: 'language', values: [asked] }] : []),
  ].filter(({ facet }) => facet === 'language');
  const fitsOf = memoize((tag: string) => {
    const situation = { ...blankSituation(space.brand), facets: new Map([['language', tag]]) };
    return conditions.map((condition) => fitOf(condition, situation)).join();
  });
  const isPlain = (tag: string) => !inflectionOf(tag) && !isTurkic(tag) && fitsOf(tag) === fitsOf('tlh');
  const plain = ['pl', ...LANGUAGE_NAMES().values()].find(isPlain);
  const others = unique(['en', ...INFLECTED_LANGUAGES, 'az', ...(plain ? [plain] : [])]);
  const rules = routed.map(({ rule }) => rule).filter(inflectsByRequest);
  const distinct = (tags: readonly (string | undefined)[], set: RequestSet) =>
    [...groupBy(tags, (tag) => readingOf(rules, tag)).values()].map(([tag]) => ({ tag, set }));
  if (!axis) return distinct([undefined, ...others], ALL);
  const stated = axis.classes.flatMap(({ value }, index) =>
    distinct(
      [value, ...others.filter((tag) => fitsOf(tag) === fitsOf(value))],
      space.where(axis, (one) => one === index),
    ),
  );
  return [...stated, ...lentLanguages(space, axis)];
}

/** A request from a set that lies within those of the language. */
export function witnessIn(space: Space, set: RequestSet, { tag, isLent }: RequestLanguage): BrandRequest {
  const { at, ...request } = space.witness(set);
  return { ...request, ...(tag && !isLent && { language: displayed('language', tag) }), at };
}

export const inLanguage = ({ tag }: RequestLanguage) =>
  tag ? ` in the language ${quote(displayed('language', tag))}` : ' where no language is given';
