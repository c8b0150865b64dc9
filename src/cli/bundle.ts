import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Script } from 'node:vm';

// Importing these would make Node load every part of each, which takes a tenth of a whole `--help`.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
const vm = require('node:vm') as typeof import('node:vm');

type Wrapper = (
  module: { exports: unknown },
  exports: unknown,
  require: (id: string) => unknown,
  url: string,
  dirname: string,
) => void;

const loaded = new Map<string, { script: Script; exports: unknown }>();
const urlOf = (file: string) => new URL(`../bin/${file}`, import.meta.url);

/** Runs a bundle from scripts/bundle-cli.js. V8 uses the saved bytecode if its own version wrote it, and else compiles. */
export function loadBundle(name: string): unknown {
  if (!loaded.has(name)) {
    const [url, bytecode] = [urlOf(`${name}.cjs`), urlOf(`${name}.v8`)];
    const source = `(function (module, exports, require, __url, __dirname) {${readFileSync(url, 'utf8')}\n})`;
    const script = new vm.Script(source, {
      filename: fileURLToPath(url),
      cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
    });
    const module = { exports: {} };
    const requireOther = (id: string): unknown =>
      id.startsWith('bundle:') ? loadBundle(id.slice('bundle:'.length)) : require(id);
    (script.runInThisContext() as Wrapper)(module, module.exports, requireOther, url.href, fileURLToPath(urlOf('')));
    loaded.set(name, { script, exports: module.exports });
  }
  return loaded.get(name)?.exports;
}

/** Saves the bytecode of every function that has run so far. */
export function saveBytecode(): void {
  for (const [name, { script }] of loaded) writeFileSync(urlOf(`${name}.v8`), script.createCachedData());
}
