import type { RuntimeNode } from '../../resolve/nodes.js';
import type { Cause } from './cite.js';
import type { RequestSet } from './sets.js';
import type { Change } from './types.js';

/** A change to one brand, with the set of requests that it affects. */
export interface FoundChange extends Pick<Change, 'kind' | 'direction' | 'subject' | 'message'> {
  readonly node: RuntimeNode;
  readonly set: RequestSet;
  readonly isPartial?: boolean;
  /** The default is true. With false, the report adds "may be looser" to the message. */
  readonly proven?: boolean;
  readonly cause?: Cause;
  /** Replaces the plainest request of the set, where only some show the change. */
  readonly example?: Pick<Change, 'request' | 'text'>;
}
