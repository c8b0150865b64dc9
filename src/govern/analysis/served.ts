import type { ChangeGroup } from './groups.js';
import type { Diff } from './types.js';

// What the server tells the dashboard about changes.

export interface ServedDiff extends Diff {
  readonly groups: readonly (Omit<ChangeGroup, 'changes'> & { readonly subjects: readonly string[] })[];
  /** The brands and nodes that the changes name. One that is gone is only in the earlier revision. */
  readonly nodes: readonly { readonly id: string; readonly name: string; readonly isGone: boolean }[];
}

export interface Changes extends ServedDiff {
  /** A revision, or `base`. */
  readonly from: string;
  readonly to: string;
}

export interface Revisions {
  /** The one being served comes first. */
  readonly revisions: readonly { readonly revision: string; readonly since: string }[];
  readonly base: { readonly ref: string; readonly revision: string } | null;
  /** Where new revisions come from. It is null if the server keeps its first. */
  readonly follows: 'files' | 'pushes' | null;
}
