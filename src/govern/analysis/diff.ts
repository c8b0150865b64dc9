import { setImmediate } from 'node:timers/promises';
import { memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { readMoment } from '../../load/payloads/dates.js';
import { Directory, type Stored } from '../../sparql/query/directory.js';
import { termKey } from '../../rules/text/fold.js';
import { BLANK, lastSegment } from '../../load/vocabulary/namespaces.js';
import { Comparison } from './compare.js';
import { productsOf } from './node-classes.js';
import type { RequestSet } from './sets.js';
import { identityOf, scopeKey, sideOf } from './side.js';
import { Space } from './space.js';
import type { AnalysisOptions, Change, Diff, Direction } from './types.js';
import { inWords } from './words.js';

/** Everything in these nodes that can affect a request. It leaves out files and lines, so that a move is no change. */
function fingerprint(nodes: readonly Stored[]): string {
  return JSON.stringify(
    nodes
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .map((facts) => [
        facts.node,
        facts.classes,
        scopeKey(facts),
        facts.layers,
        facts.termSources,
        facts.termRules,
        facts.policySources,
        facts.attaches,
        facts.rules,
        facts.rule,
        facts.loose,
      ]),
  );
}

/** A reviewer looks at the new files, so a node that is still there is shown in those, linked or not. */
async function inNewFiles(
  node: Stored,
  reached: ReadonlyMap<string, Stored>,
  after: Directory,
): Promise<Stored | undefined> {
  return reached.get(identityOf(node)) ?? (node.id.startsWith(BLANK) ? undefined : after.find(node.id));
}

/** The `file:line` of each term that a node takes from another file, such as a spreadsheet, by the term's key. */
const termPlacesOf = ({ termPlaces = [] }: Stored) =>
  new Map(termPlaces.map(([term, place]) => [termKey(term), place]));

function fileAndLine(place: string): Pick<Change, 'file' | 'line'> {
  const colon = place.lastIndexOf(':');
  return { file: place.slice(0, colon), line: Number(place.slice(colon + 1)) };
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
  const termPlaces = memoize(termPlacesOf);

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
    const reached = new Map(stored[1]?.map((one) => [identityOf(one), one]));
    const describe = (set: RequestSet, isPartial = false) => ({
      where: inWords(space, set, isPartial),
      request: space.witness(set, isPartial),
    });
    // One edit can change thousands of terms for the same requests.
    const describeOnce = memoize(describe);
    for (const { kind, direction, subject, message, node, set, isPartial } of new Comparison(space).changes()) {
      const current = await inNewFiles(node.facts, reached, after);
      const cited = current ?? node.facts;
      const placeIn = (facts: Stored) =>
        kind.startsWith('term-') ? termPlaces(facts).get(termKey(subject)) : undefined;
      const place = placeIn(cited);
      const { file, line } = place ? fileAndLine(place) : cited;
      const formerly = place ? undefined : placeIn(node.facts);
      const { where, request } = isPartial ? describe(set, true) : describeOnce(set);
      changes.push({
        kind,
        direction,
        brand,
        subject,
        message,
        where,
        request,
        node: cited.id,
        file,
        line,
        removed: !current,
        ...(formerly && { formerly }),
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
