import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundleCli } from './bundle-cli.js';
import { build } from 'esbuild';
import { licences } from './licences.js';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck'], {
  stdio: 'inherit',
});
await bundleCli();

const { metafile } = await build({
  entryPoints: [
    ...['main.ts', 'index.html', 'icon.svg', 'editor.css'].map((name) => `src/dashboard/${name}`),
    'src/report/html/style.css',
  ],
  // The server serves one flat folder.
  outdir: 'dist/public',
  entryNames: '[name]',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  // This leaves the editor in a file of its own, which only its page loads.
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/public/licences.txt', licences(Object.keys(metafile.inputs)));

chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
