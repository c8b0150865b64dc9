// Finding and compiling some 2,000 modules takes the command line far longer than its work does. So it is bundled, and
// V8's bytecode for a typical run is kept beside it. src/apps/cli/bundle.ts loads both. Of the library, only Comunica
// is bundled, for the reason given in src/sparql/store/comunica/library.ts.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

/** Only a few commands need these, and some have binaries. They are loaded from node_modules as usual. */
const EXTERNAL = [
  'fastify',
  '@fastify/*',
  '@modelcontextprotocol/*',
  'chokidar',
  'csv-parse',
  'iconv-lite',
  'libsql',
  'negotiator',
  'oxigraph',
  'prom-client',
  'yauzl',
  'zod',
];

/** This module becomes a bundle of its own, which only a query loads. */
const ENGINE = 'dist/sparql/store/comunica/library.js';

/** Leaves out the modules whose paths match. */
const without = (filter) => ({
  name: 'without',
  setup(bundler) {
    bundler.onResolve({ filter }, () => ({ path: 'unused', namespace: 'empty' }));
    bundler.onLoad({ filter: /.*/, namespace: 'empty' }, () => ({ contents: '' }));
  },
});

const engineApart = {
  name: 'engine-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/library\.js$/ }, ({ resolveDir, path }) =>
      resolve(resolveDir, path) === resolve(ENGINE) ? { path: 'bundle:engine', external: true } : undefined,
    );
  },
};

const WARM_UP = `
  import { loadBundle, saveBytecode } from './dist/apps/cli/bundle.js';
  const quiet = { write() {} };
  await loadBundle('help').run(['--help'], { stdout: quiet, stderr: quiet });
  for (const command of ['validate data', 'query risk-tags data', 'resolve data --brand quillberry --region UK --channel web']) {
    const status = await loadBundle('cli').run(command.split(' '), { stdout: quiet, stderr: process.stderr });
    if (status === 2) process.exit(1);
  }
  saveBytecode();`;

/** Writes dist/bin/, and gives the files that went into it. */
export async function bundleCli() {
  const shared = {
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    legalComments: 'none',
    metafile: true,
    logLevel: 'error',
  };
  const cli = {
    ...shared,
    entryPoints: ['dist/apps/cli/run.js'],
    external: EXTERNAL,
    mainFields: ['module', 'main'],
    define: { 'import.meta.url': '__url' },
  };
  // We never let jsonld use its HTTP client.
  const plugins = [engineApart, without(/^@digitalbazaar\/http-client$/)];
  const results = await Promise.all([
    build({ ...cli, outfile: 'dist/bin/help.cjs', plugins: [without(/^\.\/commands\//)] }),
    build({ ...cli, outfile: 'dist/bin/cli.cjs', plugins }),
    build({ ...cli, entryPoints: ['dist/apps/server/workers/worker.js'], outfile: 'dist/bin/worker.cjs', plugins }),
    build({ ...shared, entryPoints: [ENGINE], outfile: 'dist/bin/engine.cjs' }),
  ]);
  writeFileSync(ENGINE, "export * from '../../../bin/engine.cjs';\n");
  execFileSync(process.execPath, ['--input-type=module', '--eval', WARM_UP], { stdio: 'inherit' });
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
