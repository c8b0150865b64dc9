import { setImmediate } from 'node:timers/promises';
import { memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { readMoment } from '../../load/payloads/dates.js';
import { Directory, type Stored } from '../../sparql/query/directory.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { placesOfChanges } from './cite.js';
import { Comparison } from './compare.js';
import { Edits } from './edits.js';
import { productsOf } from './node-classes.js';
import type { RequestSet } from './sets.js';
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
    if (isLooseSame && areProductsSame && isTaxonomySame && new Set(stored.map(fingerprint)).size === 1) continue;

    const space = await Space.of(
      await Promise.all(directories.map((one, side) => sideOf(one, brand, stored[side] ?? [], loose[side] ?? []))),
      { from, budget },
    );
    const edits = new Edits(stored.map((nodes, side) => [...(loose[side] ?? []), ...nodes]));
    const placeOf = placesOfChanges(edits, after);
    const describe = (set: RequestSet, isPartial = false) => ({
      where: inWords(space, set, isPartial),
      request: space.witness(set, isPartial),
    });
    // One edit can change thousands of terms for the same requests.
    const describeOnce = memoize(describe);
    for (const found of new Comparison(space, edits).changes()) {
      const { kind, direction, proven = true, subject, message, set, isPartial } = found;
      const { where, request } = isPartial ? describe(set, true) : describeOnce(set);
      changes.push({
        kind,
        direction,
        proven,
        brand,
        subject,
        message: proven ? message : `${message}, which may be looser`,
        where,
        request,
        ...found.example,
        ...(await placeOf(found)),
      });
    }
    // Yielding here lets a server answer other requests between brands.
    await setImmediate();
  }

  changes.sort((a, b) => DIRECTIONS.indexOf(a.direction) - DIRECTIONS.indexOf(b.direction));
  const [isLooser, isStricter] = DIRECTIONS.map((direction) =>
    changes.some((change) => change.direction === direction),
  );
  const verdict = isLooser ? (isStricter ? 'mixed' : 'looser') : isStricter ? 'stricter' : 'same';
  return { verdict, at: moment, changes, warnings: [...warnings] };
}
