import { WEBHOOK_FORMATS } from '../../common/chat-services.js';
import type { JsonObject } from '../../common/collections.js';
import { isVerbal } from '../../load/derive/terms.js';
import { ACTIONS, ACTION_KEYS, AGGREGATES, METRIC_KEYS, OPERATORS } from '../../load/payloads/automation-rule.js';
import type { NODE_KEYS } from '../../load/payloads/named-nodes.js';
import type { SCHEDULE_NAMES } from '../../load/payloads/schedule.js';
import { WINDOW_KEYS } from '../../load/payloads/windows.js';
import { demands } from '../../load/read/requirements.js';
import { prohibits } from '../../load/read/terms.js';
import { ALIAS_KEYS, FACET_ALIASES, FACETS as FACET_TABLE } from '../../rules/scope/facets.js';
import { LEVELS } from '../../rules/levels.js';
import { KINDS, REQUIRING_KINDS } from '../../rules/text/terms.js';
import { DAYS } from '../../rules/scope/weekly.js';
import { brando } from '../../load/vocabulary/namespaces.js';
import type { Property, TokenKind, Vocabulary } from '../../load/vocabulary/vocabulary.js';

// Each table is typed by the keys of the code that reads the payload, so the compiler refuses a missing or a stale one.

interface KeyMeaning {
  readonly meaning: string;
  /** Values to offer. Others may be read too. */
  readonly values?: readonly string[];
  /** A JSON Schema for the value, where it has only one form. */
  readonly schema?: JsonObject;
}

export interface PayloadKey extends KeyMeaning {
  readonly name: string;
  readonly aliases: readonly string[];
  /** The property whose values it takes. */
  readonly property?: Property;
}

export interface PayloadDescription {
  readonly keys: readonly PayloadKey[];
  /** What becomes of any other key. Without this, one is a mistake. */
  readonly others?: string;
  /** It needs just one of these keys. */
  readonly oneOf?: readonly string[];
}

function described<Key extends string>(
  meanings: Record<NoInfer<Key>, string | KeyMeaning>,
  aliases?: Record<Key, readonly string[]>,
): PayloadKey[] {
  return (Object.entries(meanings) as [Key, string | KeyMeaning][]).map(([name, entry]) => ({
    name,
    aliases: aliases?.[name] ?? [],
    ...(typeof entry === 'string' ? { meaning: entry } : entry),
  }));
}

const FACETS = Object.entries(FACET_TABLE).map(([name, { meaning }]): PayloadKey => ({
  name,
  aliases: ALIAS_KEYS.filter((alias) => FACET_ALIASES[alias] === name),
  meaning: `${meaning}.`,
}));

const NODES = described<keyof typeof NODE_KEYS | 'gtin'>({
  brand: 'Brands, by id or name.',
  context: 'For a policy or a rule: contexts, by id or name.',
  category: 'Product categories, by id or name.',
  product: 'Products, by id or name.',
  gtin: 'Products, by barcode number.',
});

const OWN_FACET = 'Any other key is a facet of your own, which a request states with `--facet KEY=VALUE`.';

const WINDOW = described(
  {
    validFrom: 'The first day or moment, such as `2031-04-03`.',
    validThrough: 'The last day or moment, which is included.',
    timezone: 'The zone of dates and times that state none, such as `Europe/Dublin`. The default is UTC.',
  },
  WINDOW_KEYS,
);

const WEEKLY = described<(typeof SCHEDULE_NAMES)[number]>({
  byDay: {
    meaning: 'The days of the week on which it is active. The default is every day.',
    values: DAYS,
  },
  startTime: 'The time at which it begins on each of those days, such as `09:00`.',
  endTime: 'The time at which it ends, such as `17:30`. One before `startTime` is on the next day.',
  duration: 'How long it lasts from `startTime`, or else from `validFrom`, such as `PT8H` or `P30D`.',
  repeatFrequency: { meaning: 'How often the hours repeat. It can be left out.', values: ['P1D', 'P1W'] },
});

const METRIC = described(
  {
    name: 'The metric, as the signals call it.',
    operator: { meaning: 'How the metric is compared with the threshold.', values: Object.keys(OPERATORS) },
    threshold: 'The number to compare with.',
    window: 'How far back the readings count, such as `15m` or `7d`.',
    aggregate: { meaning: 'How the readings become one number. The default is the mean.', values: AGGREGATES },
    schedule: 'For a `time-scheduled` rule: a cron expression, such as `0 6 * * 1`.',
    timezone: 'The zone of the schedule. The default is UTC.',
  },
  METRIC_KEYS,
);

const ACTION = described(
  {
    actionType: { meaning: 'What is done.', values: ACTIONS },
    targetPolicies: 'The policies to change, by id or name.',
    targetTokens: 'For `disable_retrieval` and `enable_retrieval`: the tokens, by id or name.',
    newLevel: { meaning: 'For `increase_enforcement`: the level to raise them to.', values: LEVELS },
    notify:
      'Who is told, whatever the action: names, webhook URLs, or `env:BRANDGRAPH_URL_NAME` for a URL in that variable.',
    recipients: 'For the action `notify`: more of those.',
    format: { meaning: "The form of the webhooks' body. By default their host decides.", values: WEBHOOK_FORMATS },
  },
  ACTION_KEYS,
);

const inherited = (kind: string) => ({ meaning: `Whether to take the ${kind} tokens.`, values: ['inherit', 'none'] });
const restrictionsOf = (parts: string) => ({
  meaning: `Whether to take the restrictions of that brand's ${parts}. The default is to take them.`,
  values: ['inherit', 'none'],
});
const FROM = described({
  from: 'The node to inherit from, by id or name. The default is the parent brand.',
  contexts: restrictionsOf('contexts'),
  categories: restrictionsOf('categories'),
});
const TOKENS = described<TokenKind>({
  verbal: inherited('verbal'),
  visual: inherited('visual'),
  audio: inherited('audio'),
});

const keysOf = (kinds: typeof KINDS): PayloadKey[] => [
  ...kinds.map(({ name, meaning }) => ({
    name,
    aliases: [],
    meaning,
    ...(name === 'maxLength' && { schema: { type: 'integer', minimum: 1 } }),
  })),
  ...[...new Map(kinds.flatMap(({ keys }) => Object.entries(keys)))].map(([name, { type, meaning, values }]) => ({
    name,
    aliases: [],
    meaning,
    ...(values && { values }),
    ...(type === 'flag' && { schema: { type: 'boolean' } }),
  })),
];

const FREE = 'Other keys may describe the rule, and have no effect.';
const PAYLOADS = new Map<string, PayloadDescription>([
  [
    brando('domainContext'),
    { keys: [...FACETS, ...NODES.filter(({ name }) => name !== 'context')], others: OWN_FACET },
  ],
  [brando('appliesTo'), { keys: [...FACETS, ...NODES], others: OWN_FACET }],
  [brando('effectiveDuring'), { keys: [...WINDOW, ...WEEKLY] }],
  [brando('monitoredMetric'), { keys: METRIC, others: FREE }],
  [brando('automationAction'), { keys: ACTION, others: FREE }],
  [brando('inheritsPolicies'), { keys: FROM }],
  [brando('inheritsTokens'), { keys: [...FROM, ...TOKENS] }],
]);

/** The keys that brandgraph reads in an object under this property, if it reads any. */
export function payloadOf({ iri }: Property, vocabulary: Vocabulary): PayloadDescription | undefined {
  if (prohibits(iri, vocabulary)) return { keys: keysOf(KINDS) };
  if (demands(iri, vocabulary))
    return { keys: keysOf(REQUIRING_KINDS), oneOf: REQUIRING_KINDS.map(({ name }) => name) };
  const lineage = vocabulary.properties.lineage(iri).map((term) => term.iri);
  if (!lineage.includes(brando('temporaryOverrides'))) return lineage.map((one) => PAYLOADS.get(one)).find(Boolean);
  const verbal = vocabulary.properties.all.filter(
    (one) => isVerbal(one) && vocabulary.properties.named(one.name) === one,
  );
  return {
    keys: verbal.map((property) => ({ name: property.name, aliases: [], meaning: property.comment, property })),
  };
}
