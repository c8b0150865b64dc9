import type { Severity } from '../../../common/codes.js';
import { count } from '../../../common/text.js';
import { push } from '../../../graph/push.js';
import { findingsText } from '../../../validate/formats/text.js';
import { loadOptions, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface PushFlags extends LoadFlags {
  readonly store: string;
  readonly failOn: Severity;
}

export async function action(paths: string[], flags: PushFlags, terminal: Terminal): Promise<number> {
  const { store, failOn, shapes } = flags;
  const { pushed, supersededBy, revision, triples, validation, warnings } = await push(paths, {
    ...loadOptions(flags, terminal),
    store,
    failOn,
    shapes,
  });
  if (supersededBy !== undefined) {
    for (const warning of warnings) terminal.message(warning);
    return 1;
  }
  await terminal.result(
    pushed ? `pushed revision ${revision}: ${count(triples, 'triple')}\n` : findingsText(validation, terminal.paint),
  );
  for (const warning of warnings) terminal.message(`warning: ${warning}`);
  if (!pushed) terminal.message('nothing was pushed, since the files do not pass validation');
  return pushed ? 0 : 1;
}
