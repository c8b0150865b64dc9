import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Script } from 'node:vm';

// Importing these would make Node load every part of each, which takes a tenth of a whole `--help`.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, statSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
const vm = require('node:vm') as typeof import('node:vm');

type Wrapper = (
  module: { exports: unknown },
  exports: unknown,
  require: (id: string) => unknown,
  url: string,
  dirname: string,
) => void;

const loaded = new Map<string, { script: Script; code: Buffer; exports: unknown }>();
const urlOf = (file: string) => new URL(`../../bin/${file}`, import.meta.url);

/**
 * Names this build of Node and this bundle. V8's own check is not enough: it takes the bytecode of another Node that
 * has the same V8 version, and then crashes, and of the source it compares only the length.
 */
function stampOf(code: Buffer): Buffer {
  const { versions, platform, arch, config, execPath } = process;
  const build = [versions, platform, arch, config, statSync(execPath, { throwIfNoEntry: false })?.size];
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(JSON.stringify(build)).update(code).digest();
}

/** A file of bytecode starts with the stamp under which it was written. */
function bytecodeFor(name: string, code: Buffer): Buffer | undefined {
  const url = urlOf(`${name}.v8`);
  if (!existsSync(url)) return undefined;
  const [saved, stamp] = [readFileSync(url), stampOf(code)];
  return stamp.equals(saved.subarray(0, stamp.length)) ? saved.subarray(stamp.length) : undefined;
}

/** Runs a bundle from scripts/bundle-cli.js: from its saved bytecode where that fits, and else from its source. */
export function loadBundle(name: string): unknown {
  if (!loaded.has(name)) {
    const url = urlOf(`${name}.cjs`);
    const code = readFileSync(url);
    const source = `(function (module, exports, require, __url, __dirname) {${code.toString()}\n})`;
    const script = new vm.Script(source, {
      filename: fileURLToPath(url),
      cachedData: bytecodeFor(name, code),
    });
    const module = { exports: {} };
    const requireOther = (id: string): unknown =>
      id.startsWith('bundle:') ? loadBundle(id.slice('bundle:'.length)) : require(id);
    (script.runInThisContext() as Wrapper)(module, module.exports, requireOther, url.href, fileURLToPath(urlOf('')));
    loaded.set(name, { script, code, exports: module.exports });
  }
  return loaded.get(name)?.exports;
}

/** Saves the bytecode of every function that has run so far. */
export function saveBytecode(): void {
  for (const [name, { script, code }] of loaded)
    writeFileSync(urlOf(`${name}.v8`), Buffer.concat([stampOf(code), script.createCachedData()]));
}
