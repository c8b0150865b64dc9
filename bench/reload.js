import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BRANDS, heading, median, row, scratch, time } from './measure.js';
import { brandFile } from './portfolio.js';
import { pathOf, serving, withServer } from './serving.js';

heading('Reloading');

const root = join(scratch(), 'brands');
mkdirSync(root);
const fileOf = (brand) => join(root, `b${brand}.jsonld`);
const save = (brand, edition) =>
  writeFileSync(fileOf(brand), JSON.stringify(brandFile(brand), null, 2).replaceAll('Tone ', `Tone ${edition}-`));
for (let brand = 0; brand < BRANDS; brand += 1) save(brand, 0);

const answer = async (url, brand) => (await fetch(url + pathOf(brand))).text();
const [starts, reloads] = [[], []];
for (let round = 0; round < 3; round += 1) {
  const launch = performance.now();
  await withServer(serving(root, '--watch'), async (url) => {
    await answer(url, 0);
    starts.push(performance.now() - launch);
    for (let brand = 0; brand < BRANDS; brand += 1) await answer(url, brand);
    for (let edit = 1; edit <= 3; edit += 1) {
      await sleep(2000);
      const [brand, edition, saved] = [(round * 30 + edit * 7) % BRANDS, `${round}.${edit}`, performance.now()];
      save(brand, edition);
      while (!(await answer(url, brand)).includes(`Tone ${edition}-`)) {
        assert(performance.now() - saved < 60_000, 'the edit was not served');
        await sleep(10);
      }
      reloads.push(performance.now() - saved);
    }
  });
}
const [start, reload] = [starts, reloads].map(median);
row(`From saving one of ${BRANDS} files to the new answer`, time(reload), `Start-up: ${time(start)}`, reload / start, {
  atMost: 0.2,
});
