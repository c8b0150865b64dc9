/** One place where a phrase stands in a text. */
export interface FoundPhrase {
  /** The number that the phrase was added with. */
  readonly phrase: number;
  readonly start: number;
  readonly end: number;
  /** The text has other endings than the phrase. */
  readonly isInflected?: boolean;
}

/** One pass over a text, which the ways of finding a phrase add to. */
export class Search {
  readonly found: FoundPhrase[] = [];
  /** In a text that may go on: where the first phrase starts that the rest could still make or unmake. */
  undecided: number;

  constructor(
    readonly text: string,
    /** What stands before this is only context. */
    readonly from: number,
    readonly mayGoOn: boolean,
  ) {
    this.undecided = text.length;
  }

  wait(start: number): void {
    if (start < this.undecided) this.undecided = start;
  }
}
