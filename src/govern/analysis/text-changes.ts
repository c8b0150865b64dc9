import { groupBy, lazy, memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import type { Probe } from '../../rules/text/kind.js';
import { statementsOf } from '../../rules/text/kinds/require.js';
import { Matcher } from '../../rules/text/matcher.js';
import { withoutWildcards } from '../../rules/text/notation.js';
import { isError } from '../../rules/text/severity.js';
import { covers, isRequiring, joinDetails, kindOf } from '../../rules/text/terms.js';
import type { Cause } from './cite.js';
import { NOUNS, describeSurplus, nodeName } from './describe.js';
import type { InForce } from './in-force.js';
import { NONE, type RequestSet, type Sets } from './sets.js';
import type { Space } from './space.js';
import { atLeast, type Route, type Subject } from './subjects.js';
import {
  TextRules,
  inLanguage,
  languagesOf,
  readingOf,
  witnessIn,
  type RequestLanguage,
  type RoutedRule,
} from './text-rules.js';
import type { FoundChange } from './found.js';

// Compares the text rules of two revisions by what they catch. A rule is lost where no rule of the other side is proven
// to cover it, and the loss is proven by a text that all the rules in force there let pass.

type Both<T> = readonly [T, T];
type SideNumber = 0 | 1;
const opposite = (side: SideNumber) => (side === 0 ? 1 : 0);

/** What the comparison of everything else already knows. */
export interface Compared {
  readonly space: Space;
  readonly subjects: Both<ReadonlyMap<string, Subject>>;
  readonly everywhere: Both<InForce>;
  /** Views that hold all the requests for which these routes can differ. Undefined if there are none. */
  viewsOf(routes: Both<readonly Route[]>): Both<InForce> | undefined;
  /** Leaves out the requests that one side refuses. */
  answered(set: RequestSet): RequestSet;
  /** The requests for which a policy is itself reported as lost or gained, with all that it requires. */
  explained(side: SideNumber, policy: RuntimeNode): RequestSet;
}

/** Some requests in one language. */
interface Gap {
  readonly language: RequestLanguage;
  readonly set: RequestSet;
}

/** The steps of the budget that one use of the matcher counts as. */
const STEPS_OF_A_SEARCH = 50;

const named = ({ type, text }: Subject, { source }: Route) => `${NOUNS[type]} ${quote(text)} of ${nodeName(source)}`;

const causeOf = (route: Route, side: SideNumber): Cause => ({
  properties: route.requirement ? ['mustDos'] : [],
  route,
  side,
});

/** The change to a term that both sides have. `words` say how the text that shows it has the term. */
function describeWording(subject: Subject, side: SideNumber, from: Route, words: string | undefined) {
  const what = named(subject, from);
  const isEdited = `${what} is edited`;
  return side === 0
    ? { kind: 'term-narrowed', message: words ? `${what} is no longer prohibited ${words}` : isEdited }
    : { kind: 'term-widened', message: words ? `${what} is now prohibited ${words} too` : isEdited };
}

class TextComparison {
  private readonly sets: Sets;
  private readonly rules: Both<TextRules>;
  private readonly languages = lazy(() =>
    languagesOf(
      this.compared.space,
      this.rules.flatMap(({ all }) => all),
    ),
  );
  /** The key that a subject has in both revisions. */
  private readonly subjectKeys: Map<Subject, string>;
  private readonly indexOf = memoize((side: SideNumber) => {
    const { all } = this.rules[side];
    return {
      byKey: new Map(all.map((one) => [one.key, one])),
      bySubject: groupBy(all, ({ subject }) => this.subjectKeys.get(subject)),
      requirements: groupBy(
        all.filter(({ rule }) => isRequiring(rule)),
        ({ rule }) => rule.kind,
      ),
    };
  });
  /** The requests for which a subject has an entry, by its key, and by its key and the kind of entry. */
  private readonly reported = new Map<string, RequestSet>();

  constructor(private readonly compared: Compared) {
    const [before, after] = compared.subjects;
    this.sets = compared.space.sets;
    this.rules = [new TextRules(before.values()), new TextRules(after.values())];
    this.subjectKeys = new Map([...before, ...after].map(([key, subject]) => [subject, key]));
  }

  changes(): FoundChange[] {
    const moved = ([0, 1] as const).flatMap((side) =>
      this.rules[side].all.map((own) => ({ own, side, set: this.onlyOn(side, own) })).filter(({ set }) => set !== NONE),
    );
    // A rewording is told only where nothing else is, so those go last.
    const surpluses = moved.flatMap(({ own, side, set }) => this.surpluses(own, side, set));
    return [...surpluses, ...moved.flatMap(({ own, side, set }) => this.rewording(own, side, set))];
  }

  private reach(side: SideNumber, rules: readonly RoutedRule[]): RequestSet {
    return this.compared.everywhere[side].reachOf(rules.flatMap(({ routes }) => routes));
  }

  /** The requests that have a rule on one side, and not the very same on the other. */
  private onlyOn(side: SideNumber, { key, routes }: RoutedRule): RequestSet {
    const { compared, sets } = this;
    const theirs = this.indexOf(opposite(side)).byKey.get(key)?.routes ?? [];
    const views = compared.viewsOf(side === 0 ? [routes, theirs] : [theirs, routes]);
    if (!views) return NONE;
    const set = sets.minus(views[side].reachOf(routes), views[opposite(side)].reachOf(theirs));
    const explained = routes.map(({ limited }) => (limited ? compared.explained(side, limited) : NONE));
    return compared.answered(sets.minus(set, sets.or(explained)));
  }

  /** The statements that the other side has of the same term. */
  private namesakes({ subject }: RoutedRule, side: SideNumber): readonly RoutedRule[] {
    return this.indexOf(opposite(side)).bySubject.get(this.subjectKeys.get(subject)) ?? [];
  }

  /** The rules of the other side that may cover this one. The matcher finds them, so that no two lists are crossed. */
  private rivalsOf(own: RoutedRule, side: SideNumber, set: RequestSet): RoutedRule[] {
    const { rule } = own;
    const catching = ({ text }: Probe) =>
      this.rules[opposite(side)].catching(text, undefined).filter((one) => !isRequiring(one.rule));
    const others = isRequiring(rule)
      ? (this.indexOf(opposite(side)).requirements.get(rule.kind) ?? [])
      : rule.kind === 'broken'
        ? []
        : kindOf(rule)
            .probes({ ...rule, forms: false }, [])
            .slice(0, 1)
            .flatMap(catching);
    this.sets.spend(STEPS_OF_A_SEARCH + others.length);
    return unique([...this.namesakes(own, side), ...others]).filter(
      (rival) => this.sets.and(this.reach(opposite(side), [rival]), set) !== NONE,
    );
  }

  /** The routes of a rival that tell a model as much as those of this rule. Those of one subject are compared elsewhere. */
  private standIns(own: RoutedRule, side: SideNumber, rival: RoutedRule): readonly Route[] {
    if (side === 1 || this.namesakes(own, side).includes(rival)) return rival.routes;
    const noteOf = ({ term, requirement }: Route) => (term ?? requirement)?.note;
    const isAlike = (one: Route, other: Route) =>
      !one.isHidden === !other.isHidden && noteOf(one) === noteOf(other) && atLeast([one], other.level).length > 0;
    return rival.routes.filter((route) => own.routes.every((mine) => isAlike(route, mine)));
  }

  /** The requests of a set for which no rival is proven to cover a rule, in each language. */
  private gapsOf(own: RoutedRule, side: SideNumber, set: RequestSet, rivals: readonly RoutedRule[]): Gap[] {
    const { sets } = this;
    const all = [own, ...rivals].map(({ rule }) => rule);
    return [...groupBy(this.languages(), ({ tag }) => readingOf(all, tag)).values()].flatMap((alike) => {
      sets.spend(STEPS_OF_A_SEARCH * rivals.length);
      const covering = rivals.filter(({ rule }) => covers(rule, own.rule, alike[0]?.tag));
      const routes = covering.flatMap((rival) => this.standIns(own, side, rival));
      const open = sets.minus(set, this.compared.everywhere[opposite(side)].reachOf(routes));
      return alike
        .map((language) => ({ language, set: sets.and(open, language.set) }))
        .filter((gap) => gap.set !== NONE);
    });
  }

  /** A probe, and the same with the statements that the other side requires, which it would otherwise fail for. */
  private completed(text: string, found: readonly RoutedRule[]): string[] {
    const missing = found.filter(({ rule }) => rule.kind === 'require');
    if (missing.length === 0) return [];
    return [0, -1].flatMap((choice) => {
      const said = unique(missing.map(({ rule }) => withoutWildcards(statementsOf(rule).at(choice) ?? ''))).join('. ');
      // The second keeps the probe's length, which matters to a limit.
      return [`${text}. ${said}`, `${said} ${text.slice(said.length + 1)}`];
    });
  }

  /** A text that the rule catches and that all the rules of the other side miss, with the requests for which they do. */
  private evidence(own: RoutedRule, side: SideNumber, gaps: readonly Gap[], rivals: readonly RoutedRule[]) {
    const { sets } = this;
    const { rule } = own;
    const there = opposite(side);
    if (this.rules[side].broken.includes(own)) return undefined;
    const refused = sets.or(([0, 1] as const).map((one) => this.reach(one, this.rules[one].broken)));
    const probes = kindOf(rule).probes(
      rule,
      rivals.map((rival) => rival.rule),
    );
    for (const { language, set: open } of gaps) {
      const alone = new Matcher([rule], { language: language.tag });
      const faultsIn = (text: string) => {
        sets.spend(STEPS_OF_A_SEARCH);
        if (alone.find(text).length === 0) return undefined;
        const found = this.rules[there].catching(text, language.tag);
        const inForce = found.filter((one) => sets.and(this.reach(there, [one]), open) !== NONE);
        // A lost warning shows where nothing is said of the text's words.
        const failing = inForce.filter(
          (one) => isError(one.rule) || (!isError(rule) && isRequiring(one.rule) === isRequiring(rule)),
        );
        return { text, inForce, failing, set: sets.minus(open, sets.or([refused, this.reach(there, failing)])) };
      };
      for (const probe of probes) {
        const bare = faultsIn(probe.text);
        if (!bare) continue;
        const tried = bare.set === NONE ? this.completed(probe.text, bare.failing).map(faultsIn) : [bare];
        const shown = tried.find((one) => one && one.set !== NONE);
        if (!shown) continue;
        const isWarning = shown.inForce.some((one) => !isError(one.rule) && this.namesakes(own, side).includes(one));
        return { language, text: shown.text, set: shown.set, words: isWarning ? 'as an error' : probe.words };
      }
    }
    return undefined;
  }

  /** Notes that some requests have an entry, and gives those among them that had none. */
  private report(key: string, set: RequestSet): RequestSet {
    const known = this.reported.get(key) ?? NONE;
    this.reported.set(key, this.sets.or([known, set]));
    return this.sets.minus(set, known);
  }

  private routeTo(set: RequestSet, { routes }: RoutedRule, side: SideNumber): Route {
    return routes.find(
      (route) => this.sets.and(this.compared.everywhere[side].reachOf([route]), set) !== NONE,
    ) as Route;
  }

  /** One edit can change thousands of terms for the same requests. */
  private readonly witnesses = memoize((language: RequestLanguage) =>
    memoize((set: RequestSet) => witnessIn(this.compared.space, set, language)),
  );

  /** The changes for the requests in which a rule may catch more than the other side does. */
  private surpluses(own: RoutedRule, side: SideNumber, moved: RequestSet): FoundChange[] {
    const { sets } = this;
    const key = this.subjectKeys.get(own.subject) as string;
    const rivals = this.rivalsOf(own, side, moved);
    const allGaps = this.gapsOf(own, side, moved, rivals);
    const open = sets.or(allGaps.map(({ set }) => set));
    const edited = sets.and(open, this.reach(opposite(side), this.namesakes(own, side)));
    this.report(key, open);
    return [this.report(`${side} ${key}`, sets.minus(open, edited)), edited].flatMap((set) => {
      if (set === NONE) return [];
      const gaps = allGaps.map((gap) => ({ ...gap, set: sets.and(gap.set, set) })).filter((gap) => gap.set !== NONE);
      const shown = side === 0 || set === edited ? this.evidence(own, side, gaps, rivals) : undefined;
      const example = shown ?? (gaps[0] as Gap);
      // Where the scopes tell no languages apart, `where` cannot say that only some are affected.
      const isInSome = this.languages().some(
        (language) => sets.and(language.set, set) !== NONE && !gaps.some((gap) => gap.language === language),
      );
      const from = this.routeTo(example.set, own, side);
      const { message, ...change } = {
        ...describeSurplus(own.subject, 'presence', side, from, undefined),
        ...(set === edited && describeWording(own.subject, side, from, shown?.words)),
      };
      const request = this.witnesses(example.language)(example.set);
      return {
        ...change,
        message: isInSome && example.language.tag ? message + inLanguage(example.language) : message,
        node: from.source,
        set,
        cause: causeOf(from, side),
        proven: side === 1 || shown !== undefined,
        example: { request, ...(side === 0 && shown && isError(own.rule) && { text: shown.text }) },
      };
    });
  }

  /** A rule that the other side covers changes no check, but it does change the prompt. */
  private rewording(own: RoutedRule, side: SideNumber, moved: RequestSet): FoundChange[] {
    const { sets } = this;
    const { subject, rule } = own;
    // The prompt joins the statements of a term, so one that another overrules on both sides does not show in it.
    const shown = (...rules: RoutedRule[]) =>
      JSON.stringify(
        joinDetails(
          rules.map((one) => one.rule),
          false,
        ),
      );
    const overruling = this.namesakes(own, side)
      .filter(
        (one) => one.rule.term === rule.term && covers(one.rule, rule, undefined) && shown(one, own) === shown(one),
      )
      .map((one) => {
        const here = this.indexOf(side).byKey.get(one.key);
        return here ? sets.and(this.reach(side, [here]), this.reach(opposite(side), [one])) : NONE;
      });
    const set = this.report(this.subjectKeys.get(subject) as string, sets.minus(moved, sets.or(overruling)));
    if (set === NONE) return [];
    const from = this.routeTo(set, own, side);
    const what = named(subject, from);
    const message =
      side === 0
        ? `${what} is reworded or gone, and all that it caught is still caught`
        : `${what} is new, and all that it catches was caught already`;
    return [
      {
        kind: 'text-rule-covered',
        direction: 'neutral',
        proven: true,
        subject: subject.text,
        message,
        node: from.source,
        set,
        cause: causeOf(from, side),
      },
    ];
  }
}

/** The changes to what the check catches: terms, patterns, required statements and limits on length. */
export const textChanges = (compared: Compared): FoundChange[] => new TextComparison(compared).changes();
