import { setImmediate } from 'node:timers/promises';
import { lazy, memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { readMoment } from '../../load/payloads/dates.js';
import { byPrecedence } from '../../rules/levels.js';
import { Directory, type Stored } from '../../sparql/query/directory.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { placesOfChanges } from './cite.js';
import { Comparison } from './compare.js';
import { Edits } from './edits.js';
import { productsOf } from './node-classes.js';
import { NONE, type RequestSet } from './sets.js';
import { sideOf } from './side.js';
import { Space } from './space.js';
import type { AnalysisOptions, Change, Diff, Direction } from './types.js';
import { inWords } from './words.js';

/** The facts that only say where something is written, and so change when a node moves. */
const PLACES = ['file', 'line', 'order', 'rank', 'places', 'termPlaces', 'warnings', 'warnedAt', 'violations'];
const WITHOUT_PLACES = Object.fromEntries(PLACES.map((name) => [name, undefined]));

/** All the other facts of these nodes. Where two revisions agree in them, no request can tell them apart. */
function fingerprint(nodes: readonly Stored[]): string {
  return JSON.stringify(
    nodes
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .map((facts) => ({
        ...facts,
        ...WITHOUT_PLACES,
        conditions: facts.conditions?.map((condition) => ({ ...condition, id: 0 })),
        requirements: facts.requirements?.map((requirement) => ({ ...requirement, location: '' })),
      })),
  );
}

/** The order of the policies among some nodes, which is the one thing about their places that a prompt shows. */
const policyOrder = (nodes: readonly Stored[]) =>
  JSON.stringify(
    nodes
      .filter(({ enforcedAs }) => enforcedAs)
      .sort(byPrecedence)
      .map(({ id }) => id),
  );

/** The new names of the products that a brand's nodes list by GTIN alone. A prompt gives the name. */
function renamedProducts([before, after]: readonly ReadonlyMap<string, Stored>[], nodes: readonly Stored[]): Stored[] {
  const known = lazy(() => new Set(nodes.flatMap(({ id, gtins = [] }) => [id, ...gtins])));
  return [...(after ?? [])]
    .filter(([identity, { label }]) => (before?.get(identity)?.label ?? label) !== label)
    .map(([, product]) => product)
    .filter(({ id, gtins }) => !known().has(id) && gtins?.some((gtin) => known().has(gtin)));
}

/** What to add to a message if one revision refuses all the requests of a set, so that no example can work on both. */
function refusalOf(space: Space, set: RequestSet): string {
  const side = [0, 1].find((one) => {
    const refused = space.nodeAxes.map((axis) =>
      space.where(axis, (index) => axis.classes[index]?.meanings[one]?.isRefused),
    );
    return space.sets.minus(set, space.sets.or(refused)) === NONE;
  });
  return side === undefined ? '' : `; the ${side === 0 ? 'old' : 'new'} files answer these requests with an error`;
}

const DIRECTIONS: readonly Direction[] = ['looser', 'stricter', 'neutral'];

/** Compares what is in force for every complete request, from a moment on. */
export async function diffRevisions(
  before: Directory,
  after: Directory,
  { at, budget }: AnalysisOptions = {},
): Promise<Diff> {
  const from = readMoment(at);
  const moment = new Date(from).toISOString();
  const directories = [before, after];
  const brands = await Promise.all(directories.map(async (one) => new Set((await one.brands()).map(({ id }) => id))));
  const loose = await Promise.all(directories.map((one) => one.loose()));
  const isLooseSame = new Set(loose.map(fingerprint)).size === 1;
  const taxonomies = await Promise.all(directories.map((one) => one.taxonomy()));
  const isTaxonomySame = new Set(taxonomies.map(({ entries }) => JSON.stringify(entries))).size === 1;
  const products = await Promise.all(directories.map(productsOf));
  const areProductsSame = new Set(products.map((all) => fingerprint([...all.values()]))).size === 1;
  const changes: Change[] = [];
  const warnings = new Set<string>();

  for (const brand of unique(brands.flatMap((ids) => [...ids]))) {
    const stored = await Promise.all(
      directories.map((one, side) => (brands[side]?.has(brand) ? one.reachedBy(brand) : Promise.resolve([]))),
    );
    const [was, now] = stored.map((nodes) => nodes.find(({ id }) => id === brand));
    const name = quote(lastSegment(brand));
    if (now?.violations)
      warnings.add(`${now.violations[0]}: a violation may hide a rule; \`brandgraph validate\` lists all`);
    if (!was || !now) {
      const { file, line } = (was ?? now) as Stored;
      const [kind, direction, message] = was
        ? (['brand-lost', 'looser', `the brand ${name} is gone`] as const)
        : (['brand-gained', 'stricter', `the brand ${name} is new`] as const);
      changes.push({
        kind,
        direction,
        proven: true,
        brand,
        subject: brand,
        message,
        where: 'every request',
        request: { brand, at: moment },
        node: brand,
        file,
        line,
        removed: !now,
      });
      continue;
    }
    const met = stored.map((nodes, side) => [...(loose[side] ?? []), ...nodes]);
    const isSame = (keyOf: typeof fingerprint, sides: readonly Stored[][]) => new Set(sides.map(keyOf)).size === 1;
    if (isLooseSame && areProductsSame && isTaxonomySame && isSame(fingerprint, stored) && isSame(policyOrder, met))
      continue;

    const space = await Space.of(
      await Promise.all(directories.map((one, side) => sideOf(one, brand, stored[side] ?? [], loose[side] ?? []))),
      { from, budget },
    );
    const edits = new Edits(met);
    const placeOf = placesOfChanges(edits, after);
    const describe = (set: RequestSet, isPartial = false) => ({
      where: inWords(space, set, isPartial),
      request: space.witness(set, isPartial),
    });
    // One edit can change thousands of terms for the same requests.
    const describeOnce = memoize(describe);
    const refusalOnce = memoize((set: RequestSet) => refusalOf(space, set));
    for (const found of new Comparison(space, edits).changes()) {
      const { kind, direction, proven = true, subject, message, set, isPartial } = found;
      const { where, request } = isPartial ? describe(set, true) : describeOnce(set);
      changes.push({
        kind,
        direction,
        proven,
        brand,
        subject,
        message: `${message}${proven ? '' : ', which may be looser'}${kind.startsWith('now-') ? '' : refusalOnce(set)}`,
        where,
        request,
        ...found.example,
        ...(await placeOf(found)),
      });
    }
    for (const { id, label, file, line } of renamedProducts(products, [...(stored[1] ?? []), ...(loose[1] ?? [])]))
      changes.push({
        kind: 'node-changed',
        direction: 'neutral',
        proven: true,
        brand,
        subject: id,
        message: `the product ${quote(label)} has another \`name\``,
        where: `product ${label}`,
        request: { brand, product: id, at: moment },
        node: id,
        file,
        line,
        removed: false,
      });
    // Yielding here lets a server answer other requests between brands.
    await setImmediate();
  }

  return diffOf(changes, moment, [...warnings]);
}

/** Puts changes in order, the looser first, and gives them their verdict. */
export function diffOf(found: readonly Change[], at: string, warnings: readonly string[]): Diff {
  const changes = found.toSorted((a, b) => DIRECTIONS.indexOf(a.direction) - DIRECTIONS.indexOf(b.direction));
  const [isLooser, isStricter] = DIRECTIONS.map((direction) =>
    changes.some((change) => change.direction === direction),
  );
  const verdict = isLooser ? (isStricter ? 'mixed' : 'looser') : isStricter ? 'stricter' : 'same';
  return { verdict, at, changes, warnings };
}
