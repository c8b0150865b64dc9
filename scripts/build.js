import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { bundleCli } from './bundle-cli.js';
import { editorInputs, licences } from './licences.js';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck'], {
  stdio: 'inherit',
});
const bundled = await bundleCli();
writeFileSync('dist/bin/licences.txt', licences('command line', bundled));

const { metafile } = await build({
  entryPoints: [
    ...['main.ts', 'index.html', 'icon.svg', 'editor.css'].map((name) => `src/apps/dashboard/${name}`),
    'src/govern/report/html/style.css',
  ],
  // The server serves one flat folder.
  outdir: 'dist/public',
  entryNames: '[name]',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  // This leaves the editor and the picture's layout in files of their own, which only their pages load.
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/public/licences.txt', licences('dashboard', [...Object.keys(metafile.inputs), ...editorInputs()]));

// Users' configurations name the command by this path, so it stays wherever its source is.
mkdirSync('dist/cli');
writeFileSync('dist/cli/main.js', "#!/usr/bin/env node\nimport '../apps/cli/main.js';\n", { mode: 0o755 });
writeFileSync('dist/.built', '');
