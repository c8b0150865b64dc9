import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BRANDS, count, heading, job, median, note, portfolioFile, row, scratch, time } from './measure.js';
import { plainStore, toNTriples } from './plain.js';

heading(`Resolving, ${count(BRANDS)} brands`);

const triples = join(scratch(), 'stated.nt');
writeFileSync(triples, toNTriples(await plainStore(portfolioFile(BRANDS))));

const [ours, theirs] = [[], []];
for (let round = 0; round < 3; round += 1) {
  ours.push(await job('resolve', 'brandgraph', portfolioFile(BRANDS)));
  theirs.push(await job('resolve', 'oxigraph', triples));
}
assert.deepEqual(ours[0].terms, theirs[0].terms);

const medianOf = (runs, stage) => median(runs.map((run) => run[stage]));
for (const [stage, what, target] of [
  ['opening', "Cold: the graph's first request"],
  ['first', "Cold: each other brand's first request"],
  ['next', "Cold: new requests, after only each brand's first"],
  ['fresh', 'Warm: new requests, after 80 to each brand'],
  ['feed', "Warm: a feed, with 400 GTINs of a brand's 20 categories"],
  ['repeated', 'Warm: requests that were made before', { atMost: 1 / 30 }],
]) {
  const [mine, peer] = [medianOf(ours, stage), medianOf(theirs, stage)];
  row(what, time(mine), `Two queries on Oxigraph: ${time(peer)}`, mine / peer, target);
}
const [opening, load] = [medianOf(ours, 'opening'), medianOf(ours, 'load')];
row("The graph's first request", time(opening), `The load: ${time(load)}`, opening / load, { atMost: 0.1 });
note(
  'Precomputed: brandgraph reads facts that its load derived. Oxigraph has the stated triples, indexed, and keeps ' +
    'nothing between requests. It finds only the context and the terms, and no policies, sources or warnings.',
);
