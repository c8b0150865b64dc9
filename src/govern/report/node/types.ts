import type { JsonObject } from '../../../common/collections.js';
import type { Finding } from '../../../validate/findings.js';

export interface NodeSummary {
  readonly id: string;
  readonly name: string;
  /** The class that it acts as, such as `Policy`, or `Node` where it has none. */
  readonly kind: string;
  readonly file: string;
  readonly line: number;
}

export interface Neighbour extends NodeSummary {
  /** The properties that make the link. A link by name from inside a value is `limitedTo` or `actsOn`. */
  readonly by: readonly string[];
}

export type LinkDirection = 'in' | 'out';

/** As much of what is around a node as fits in a picture. */
export interface Neighbourhood {
  readonly nodes: readonly NodeSummary[];
  readonly links: readonly { readonly from: string; readonly to: string; readonly by: readonly string[] }[];
  /** How many further neighbours of a kind the node `of` has. */
  readonly leftOut: readonly {
    readonly of: string;
    readonly direction: LinkDirection;
    readonly kind: string;
    readonly count: number;
  }[];
}

export interface NodeDescription extends NodeSummary {
  /** The node as JSON-LD, in the author's order. */
  readonly values: JsonObject;
  readonly findings: readonly Finding[];
  readonly linksTo: readonly Neighbour[];
  readonly linkedFrom: readonly Neighbour[];
  readonly neighbourhood: Neighbourhood;
  readonly warnings: readonly string[];
}
