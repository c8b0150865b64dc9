import { jsonSchema } from '../../authoring/json-schema.js';
import { toJson } from '../../../common/text.js';
import { readVocabulary } from '../../../load/read/vocabulary-files.js';
import type { LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

export async function action(_: string[], flags: LoadFlags, terminal: Terminal): Promise<number> {
  await terminal.result(toJson(jsonSchema(await readVocabulary(flags.vocab ?? [], flags.allowHost))));
  return 0;
}
