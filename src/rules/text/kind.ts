/** A key that a rule may have beside its text. Reading, columns, the JSON Schema, triples and merging follow from it. */
export interface TextRuleKey {
  /** `rules` are terms or patterns within the rule. */
  readonly type: 'text' | 'texts' | 'flag' | 'rules';
  /** What editors and the JSON Schema say of it. */
  readonly meaning: string;
  /** The only texts that it takes. */
  readonly values?: readonly string[];
  /** A flag that says something only where it is false. It is false where any source says so, or in doubt. */
  readonly isOnByDefault?: boolean;
  /** Other headings of its column in a spreadsheet, in lower case and without spaces. */
  readonly headings?: readonly string[];
  /** It changes what the rule catches. One without this is only advice. */
  readonly decides?: boolean;
  /** It makes the rule catch less. So it holds only where all sources say so, and a flag that is in doubt is false. */
  readonly loosens?: boolean;
}

export interface Hit {
  /** The index of the rule. */
  readonly rule: number;
  readonly start: number;
  readonly end: number;
  /** The text has the term itself, and no other form of it or part of a word. */
  readonly isExact: boolean;
}

/** The order of the text, the longer first. */
export const byPlace = (a: Hit, b: Hit) => a.start - b.start || b.end - a.end || a.rule - b.rule;

export interface MatchOptions {
  /** Of the terms that have none of their own. The default is English. */
  readonly language?: string | undefined;
  /** Finds the inflections of every term. */
  readonly forms?: boolean | undefined;
  /** The terms are required, so a quoted example in one does not stand for it. */
  readonly areRequired?: boolean;
}

/** What is known of a text that may go on. */
export interface Findings {
  /** Sorted `byPlace`. Those that start before `decided` are final. */
  readonly hits: Hit[];
  readonly decided: number;
  /** Where the next search must start, to see all that bears on the text after this offset. */
  readonly searchFrom: (offset: number) => number;
}

export interface Finder {
  /** Why it may miss something. */
  readonly warnings: readonly string[];
  /** In a whole text, sorted `byPlace`. Of a document, `shown` is the same text as it stands before a reader. */
  find(text: string, shown?: string): Hit[];
  /** In a part of a stream, of which what stands before `from` is only context. */
  findSoFar(text: string, from: number, mayGoOn: boolean): Findings;
}

/** A text on which two rules may differ. */
export interface Probe {
  readonly text: string;
  /** What is special about it. It completes "is prohibited …". */
  readonly words?: string;
}

export interface TextRuleKind<Rule> {
  /** The key that holds the rule's text, and so tells its kind, and what editors say of that key. */
  readonly name: string;
  readonly meaning: string;
  readonly keys: Readonly<Record<string, TextRuleKey>>;
  /** Completes a rule whose keys have been read, and reports what in it can have no effect. */
  settle(rule: Rule, complain: (message: string, help: string) => void): Rule;
  /** Why the rule cannot run, in words that follow its name. Its finder leaves such a rule out. */
  faultOf?(rule: Rule): string | undefined;
  /** Takes the rules by the numbers that their hits will have. */
  finder(rules: ReadonlyMap<number, Rule>, options: MatchOptions): Finder;
  /** The rule's line in a prompt, which must recommend nothing that `isRefused`. */
  inPrompt(rule: Rule, isRefused: (text: string) => boolean): string;
  /** The keys that `covers` takes into account. A rule with any other key is compared with no rule but itself. */
  readonly comparedKeys: readonly string[];
  /** True only if it is proven that `rule` catches every text that `other` does, for a request in this language. */
  covers(rule: Rule, other: Rule, language: string | undefined): boolean;
  /** Texts that the rule may catch and its rivals may miss, the plainest first. They are guesses, to put to the matcher. */
  probes(rule: Rule, rivals: readonly Rule[]): Probe[];
}
