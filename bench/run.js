// `npm run bench` runs every part, and `npm run bench -- load queries` those named. docs/performance.md has the method.
import { availableParallelism, cpus, totalmem } from 'node:os';

const PARTS = [
  'runtime',
  'categories',
  'check',
  'feed',
  'load',
  'tables',
  'queries',
  'growth',
  'changes',
  'startup',
  'reload',
  'server',
  'capacity',
  'remote',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = wanted.find((part) => !PARTS.includes(part));
if (unknown) {
  console.error(`there is no part "${unknown}"; choose from ${PARTS.join(', ')}`);
  process.exit(2);
}

console.log(
  `Node ${process.versions.node}, ${availableParallelism()} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB`,
);
for (const part of wanted) {
  const start = performance.now();
  await import(`./${part}.js`);
  console.log(`\nPart \`${part}\` took ${Math.ceil((performance.now() - start) / 1000)} s.`);
}
