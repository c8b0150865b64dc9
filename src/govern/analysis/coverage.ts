import { setImmediate } from 'node:timers/promises';
import { groupBy, unique } from '../../common/collections.js';
import { reachedByProduct } from '../../load/derive/product-policies.js';
import { nameKey } from '../../load/nodes/names.js';
import { readMoment } from '../../load/payloads/dates.js';
import type { Directory, Stored } from '../../sparql/query/directory.js';
import { pick, pickBrand } from '../../sparql/query/request.js';
import { LEVELS } from '../../rules/levels.js';
import { brando } from '../../load/vocabulary/namespaces.js';
import type { ValueClass } from './facet-classes.js';
import { InForce } from './in-force.js';
import { ALL, NONE, type RequestSet } from './sets.js';
import { sideOf, type Side } from './side.js';
import { Space } from './space.js';
import { atLeast, subjectsOf, type Route } from './subjects.js';
import type { Coverage, CoverageOptions } from './types.js';
import { valueWords } from './words.js';

/** The rows or the columns of the grid. */
function linesOf(space: Space, facet: string): { words: string; set: RequestSet }[] {
  const axis = space.facets.get(facet);
  if (!axis) return [{ words: 'any', set: ALL }];
  const rest = facet === 'region' ? 'elsewhere' : 'any other';
  const groups = groupBy(
    axis.classes.filter(({ isPartial }) => !isPartial),
    (one) => (one.isRest ? rest : valueWords(space, axis, [one])),
  );
  return [...groups]
    .sort(([a], [b]) => Number(a === rest) - Number(b === rest) || (a < b ? -1 : 1))
    .map(([words, own]) => ({
      words,
      set: space.where(axis, (index) => own.includes(axis.classes[index] as ValueClass)),
    }));
}

async function cellsOf(
  side: Side,
  moment: number,
  tag: string | undefined,
  budget: number | undefined,
): Promise<Coverage['cells']> {
  const space = await Space.of([side], { from: moment, through: moment, budget });
  const { sets } = space;
  const inForce = new InForce(space, 0, sets.and(space.complete, space.without(space.context)));
  const policies = [...subjectsOf(side, space.sets.spend).values()]
    .filter(({ type }) => type === 'policy')
    .map(({ routes }) => ({ facts: (routes[0] as Route).source.facts, routes }));
  const tags = tag === undefined ? unique(policies.flatMap(({ facts }) => facts.riskTags ?? [])).sort() : [tag];
  const [regions, channels] = [linesOf(space, 'region'), linesOf(space, 'channel')];
  return tags.flatMap((riskTag) => {
    sets.spend(policies.length);
    const tagged = policies
      .filter(({ facts }) => facts.riskTags?.includes(riskTag))
      .map((one) => ({ ...one, set: inForce.reachOf(one.routes) }));
    const reaching = LEVELS.map((level) =>
      sets.or(tagged.filter(({ routes }) => atLeast(routes, level).length > 0).map(({ set }) => set)),
    );
    return regions.flatMap((region) =>
      channels.flatMap((channel) => {
        const cell = sets.and(inForce.answered(), region.set, channel.set);
        if (cell === NONE) return [];
        sets.spend(50 + tagged.length);
        const lacking = reaching.map((set) => sets.minus(cell, set));
        return {
          brand: space.brand,
          riskTag,
          region: region.words,
          channel: channel.words,
          level: LEVELS[lacking.indexOf(NONE)] ?? null,
          atBest: LEVELS[lacking.findIndex((set) => set !== cell)] ?? null,
          policies: tagged.filter(({ set }) => sets.and(set, cell) !== NONE).map(({ facts }) => facts.id),
          request: space.witness(lacking.findLast((set) => set !== NONE) ?? cell),
        };
      }),
    );
  });
}

/** By region and channel, the strictest level in force for each risk tag, as the files state the levels. */
export async function coverage(
  directory: Directory,
  { brand, riskTag, at, budget }: CoverageOptions = {},
): Promise<Coverage> {
  const moment = readMoment(at);
  const all = await directory.brands();
  const tag = riskTag ? nameKey(riskTag) : undefined;
  if (tag !== undefined) {
    const known = unique((await directory.ofClass(brando('Policy'))).flatMap(({ riskTags = [] }) => riskTags));
    pick(
      known.map((id) => ({ id, names: [id] })),
      tag,
      'risk tag',
    );
  }
  const loose = new Map((await directory.loose()).map((node) => [node.id, node]));
  const cells: Coverage['cells'][] = [];
  for (const { id } of brand ? [pickBrand(all, brand)] : all) {
    const stored = await directory.reachedBy(id);
    const credited = new Set(
      reachedByProduct(stored.find((node) => node.id === id) as Stored, (one) => loose.get(one)),
    );
    const ownLoose = [...loose.values()].filter((node) => credited.has(node.id));
    cells.push(await cellsOf(await sideOf(directory, id, stored, ownLoose), moment, tag, budget));
    await setImmediate();
  }
  return { at: new Date(moment).toISOString(), cells: cells.flat() };
}
