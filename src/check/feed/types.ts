import type { BrandRequest } from '../../resolve/types.js';
import type { Match } from '../check.js';
import type { FeedColumns } from './columns.js';

/** A row as any source gives it. A name may repeat. */
export interface FeedRow {
  readonly line: number;
  readonly sheet?: string | undefined;
  readonly names: readonly string[];
  readonly values: readonly string[];
  /** The line of each value, where a row is spread over many. */
  readonly lines?: readonly number[];
  /** Why its values may stand under the wrong names. */
  readonly fault?: string | undefined;
}

/** A row for `checkFeed`: texts, numbers or lists of them, by the name of their column. */
export type FeedRecord = Readonly<Record<string, unknown>>;

export interface FeedOptions {
  /** What holds for every row that does not say otherwise. */
  readonly request?: BrandRequest | undefined;
  /** The columns that do not go by a usual name, as in `{ gtin: 'EAN', text: ['Bullets'] }`. */
  readonly columns?: FeedColumns | undefined;
  /** Finds the inflections of every term. */
  readonly forms?: boolean | undefined;
  /** Is called after every thousand rows, with their number so far. */
  readonly onProgress?: ((rows: number) => void) | undefined;
}

export interface FeedPlace {
  /** The row's id, or else its GTIN or its line. It is empty for what concerns the whole feed. */
  readonly item: string;
  /** The column. It is empty for what concerns the whole row. */
  readonly field: string;
  /** The line of the file on which the row or the XML element starts. Rows from a program count from 1. */
  readonly line: number;
  readonly sheet?: string;
}

/** Its offsets count within the cell. */
export interface FeedMatch extends Omit<Match, 'line' | 'column'>, FeedPlace {
  /** The match with the words around it. */
  readonly excerpt: string;
  /** The names of the item's categories. */
  readonly categories: readonly string[];
}

/** Why a row may have been held to too few rules. */
export interface FeedDoubt extends FeedPlace {
  /** `request` is a doubt about its values together, `row` one about how it is written, and `column` one about the feed's columns. */
  readonly about: 'gtin' | 'category' | 'brand' | 'region' | 'language' | 'request' | 'row' | 'column';
  readonly message: string;
  /** It fails the check: the request is strict, or no rule at all could be put to the row. */
  readonly fails: boolean;
}

export interface FeedResult {
  /** No match is an error, and no doubt fails. */
  readonly passed: boolean;
  readonly rows: number;
  /** Rows that continue a product are one item with it. */
  readonly items: number;
  readonly matches: readonly FeedMatch[];
  readonly doubts: readonly FeedDoubt[];
  readonly rowsInDoubt: number;
  /** The most matches first. An item with no category counts under `null`. */
  readonly byRule: readonly { kind: string; term: string; matches: number; items: number }[];
  readonly byCategory: readonly { category: string | null; matches: number; items: number }[];
  /** The columns that were read, by what they hold. */
  readonly columns: Readonly<Record<string, readonly string[]>>;
  /** The columns with no role, which were not checked. */
  readonly otherColumns: readonly string[];
  readonly warnings: readonly string[];
}

/** What a run reports of a feed, beside its matches. */
export type FeedSummary = { readonly file: string } & Omit<FeedResult, 'passed' | 'matches' | 'warnings'>;
