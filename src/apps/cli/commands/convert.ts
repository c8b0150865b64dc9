import { realpathSync } from 'node:fs';
import { extname } from 'node:path';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { loadSources, localStoreOf } from '../../../graph/sources.js';
import { formatOf } from '../../../load/read/files/inputs.js';
import { describe } from '../../../load/read/read.js';
import { convert, type ConvertOptions } from '../../../load/write/convert.js';
import type { RdfFormat } from '../../../load/write/rdf.js';
import { loadOptions, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface ConvertFlags extends LoadFlags, Omit<ConvertOptions, 'format'> {
  readonly format?: RdfFormat;
  readonly output?: string;
}

const BY_EXTENSION: Record<string, RdfFormat> = {
  '.yaml': 'yaml',
  '.yml': 'yaml',
  '.yamlld': 'yaml',
  '.ttl': 'turtle',
  '.trig': 'turtle',
  '.nt': 'ntriples',
  '.nq': 'ntriples',
};

/** Problems that mean that something in the source is not in the output. */
const LOSSES = ['dropped-value', 'ambiguous-id', 'undefined-key', 'not-in-rdf', 'yaml-comment', 'yaml-marker'];

export async function action(paths: string[], flags: ConvertFlags, terminal: Terminal): Promise<number> {
  if (!localStoreOf(flags.store))
    throw new BrandgraphError('bad-argument', 'convert reads files, not a store on a server; give their paths');
  const { reading, derivation, statements } = await loadSources(paths, loadOptions(flags, terminal));
  const losses = reading.problems.filter(({ code }) => LOSSES.includes(code));
  const isOutput = (name: string) => flags.output !== undefined && isSameFile(name, flags.output);
  const page = reading.files.find((name) => formatOf(name) === 'html' && isOutput(name));
  if (page)
    throw new BrandgraphError('cannot-write', `writing over ${quote(page, 300)} would lose the rest of the web page`);
  const table = statements.find(
    ({ file }, at) => file.table && file !== statements[at - 1]?.file && isOutput(file.name),
  );
  if (table)
    throw new BrandgraphError('cannot-write', `writing over ${quote(table.file.name, 300)} would lose the spreadsheet`);
  const overwritten = losses.find(({ file }) => isOutput(file.name));
  if (overwritten)
    throw new BrandgraphError(
      'cannot-write',
      `writing over the input would lose a value for good: ${describe(overwritten)}`,
    );
  for (const loss of losses) terminal.message(describe(loss));

  const format = flags.format ?? BY_EXTENSION[extname(flags.output ?? '').toLowerCase()] ?? 'jsonld';
  terminal.progress('writing');
  await terminal.result(await convert(derivation, { ...flags, format }));
  return 0;
}

function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b);
  } catch {
    return false;
  }
}
