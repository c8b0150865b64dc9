import assert from 'node:assert/strict';
import { elapsed, heading, portfolioFile, row, time } from './measure.js';
import { pathOf, serving, withServer } from './serving.js';

heading('Serving 1,000 brands');

for (const store of ['n3', 'oxigraph']) {
  const start = performance.now();
  await withServer(serving(portfolioFile(1000), '--store', store), async (url) => {
    const ready = performance.now() - start;
    const ms = await elapsed(async () => {
      for (let brand = 0; brand < 1000; brand += 1)
        assert.equal((await (await fetch(url + pathOf(brand, 1000))).json()).policies.length, 6);
      assert.equal((await (await fetch(`${url}/queries/brand-architecture`)).json()).results.bindings.length, 1000);
    });
    row(
      `1,000 brands on \`${store}\` in the default heap`,
      `Ready in ${time(ready)}; every brand resolved in ${time(ms)} more`,
    );
  });
}
