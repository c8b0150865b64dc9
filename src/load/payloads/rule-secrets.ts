import { isObject, type Json, type JsonObject } from '../../common/collections.js';
import { addressesIn, holdsSecret, maskAddresses, type Secrecy } from '../../common/secrets.js';
import { looseKey } from '../../common/text.js';
import { textsOf, type Nodes } from '../nodes/nodes.js';
import { parsePayload } from '../nodes/payload.js';
import { brando, compact } from '../vocabulary/namespaces.js';

// Any part of a webhook's or a data source's address after the host may be its secret.

export const ADDRESSED = [brando('automationAction'), brando('dataSource')];

/** Changes each text, also inside a payload. An action's targets are IRIs of nodes, and stay. */
function mapTexts(value: Json, change: (text: string) => string): Json {
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (isObject(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        change(key),
        ['targetpolicies', 'targettokens'].includes(looseKey(key)) ? item : mapTexts(item, change),
      ]),
    );
  if (typeof value !== 'string') return value;
  const json = /^\s*[{[]/.test(value) ? parsePayload(value).json : undefined;
  if (json === undefined) return change(value);
  const changed = JSON.stringify(mapTexts(json, change));
  // A comment in the payload may hold an address too.
  return changed === JSON.stringify(json) ? maskAddresses(value, holdsSecret) : changed;
}

/** Hides the addresses in these values, and any other that shows by its form that it holds a secret. */
function secrecyOf(values: Json): Secrecy {
  const known = new Set<string>();
  mapTexts(values, (text) => {
    for (const address of addressesIn(text)) known.add(address);
    return text;
  });
  // A message may have cut it short.
  const isCut = (address: string) =>
    address.endsWith('…') && [...known].some((whole) => whole.startsWith(address.slice(0, -1)));
  return (address) => known.has(address) || holdsSecret(address) || isCut(address);
}

export function secrecyIn(nodes: Nodes): Secrecy {
  return secrecyOf([...nodes.values()].flatMap((node) => textsOf(node, ...ADDRESSED)));
}

const KEYS = ADDRESSED.map((iri) => compact(iri));

/** A node object as it may be shown. `rule` knows the addresses that a company's own subproperty gave. */
export function shownNode(
  node: JsonObject,
  rule?: { readonly dataSource: string | undefined; readonly actions: readonly { recipients: readonly string[] }[] },
): JsonObject {
  if (!rule && !KEYS.some((key) => key in node)) return node;
  const isSecret = secrecyOf([
    KEYS.map((key) => node[key] ?? null),
    rule?.dataSource ?? null,
    rule?.actions.flatMap(({ recipients }) => recipients) ?? null,
  ]);
  const shown = mapTexts(node, (text) => maskAddresses(text, isSecret)) as JsonObject;
  return { ...shown, '@id': node['@id'] as Json };
}

/** A message about a rule, without any address but that of a target. */
export function shownMessage(message: string): string {
  // A metric may be called `example.com/complaints`.
  const isSecret = (address: string) => /^https?:/i.test(address) || holdsSecret(address);
  return message
    .split(/(`[^`]*` in `target(?:Policies|Tokens)`)/)
    .map((part, index) => maskAddresses(part, index % 2 === 0 ? isSecret : holdsSecret))
    .join('');
}
