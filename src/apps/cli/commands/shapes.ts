import { readVocabulary } from '../../../load/read/vocabulary-files.js';
import { allShapes } from '../../../validate/shapes.js';
import type { LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

export async function action(_: string[], flags: LoadFlags, terminal: Terminal): Promise<number> {
  await terminal.result(allShapes(await readVocabulary(flags.vocab ?? [], flags.allowHost)));
  return 0;
}
