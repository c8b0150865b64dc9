import { groupBy, unique } from '../../common/collections.js';
import { byPlace, type Finder, type Findings, type Hit, type MatchOptions } from './kind.js';
import { kindOf, type TermRule } from './terms.js';

/** Finds what rules of any kind catch in plain text. Nothing else decides that: the check, resolving and validation all ask it. */
export class Matcher<Rule extends TermRule = TermRule> implements Finder {
  private readonly finders: Finder[];
  readonly warnings: readonly string[];

  constructor(
    private readonly rules: readonly Rule[],
    options: MatchOptions = {},
  ) {
    const byKind = groupBy(rules.entries(), ([, rule]) => kindOf(rule));
    this.finders = [...byKind].map(([kind, own]) => kind.finder(new Map(own), options));
    this.warnings = this.finders.flatMap(({ warnings }) => warnings);
  }

  find(text: string, shown?: string): Hit[] {
    return this.finders.flatMap((finder) => finder.find(text, shown)).sort(byPlace);
  }

  findSoFar(text: string, from: number, mayGoOn: boolean): Findings {
    const all = this.finders.map((finder) => finder.findSoFar(text, from, mayGoOn));
    return {
      hits: all.flatMap(({ hits }) => hits).sort(byPlace),
      decided: Math.min(text.length, ...all.map(({ decided }) => decided)),
      searchFrom: (offset) => Math.min(offset, ...all.map(({ searchFrom }) => searchFrom(offset))),
    };
  }

  /** The rules that find something in a text. These are the ones that withdraw it as an approved term. */
  catching(text: string): Rule[] {
    return unique(this.find(text).map(({ rule }) => this.rules[rule] as Rule));
  }
}
