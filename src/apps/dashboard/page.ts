import type { Html } from '../../govern/report/html/markup.js';
import type { Api, QueryFields, Health } from './api.js';

interface Visit {
  readonly api: Api;
  /** The fields in the address. */
  readonly fields: QueryFields;
  readonly health: Health;
}

export interface Page {
  readonly title: string;
  readonly lead: string;
  /** What is there before any data. */
  readonly frame: (visit: Visit) => Html;
  /** Wires the frame up, and gives what loads the data: at first, and again for each new revision. */
  readonly start: (visit: Visit) => () => Promise<unknown>;
}
