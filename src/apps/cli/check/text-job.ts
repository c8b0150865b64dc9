import { checkText } from '../../../check/check.js';
import { diagnoseMatch } from '../../../check/diagnostics.js';
import { loadReader } from '../../../check/documents/files/readers.js';
import type { TextFormat } from '../../../check/documents/read.js';
import type { BrandRequest } from '../../../resolve/types.js';
import { rulesFor, type CheckJob } from './job.js';

/** What results call the text of `--text`, which is no file. */
export const GIVEN_TEXT = '<text>';

export function textJob(text: string, request: BrandRequest): CheckJob {
  return async (context) => {
    const { as: format, forms, failOn } = context.flags;
    const rules = await rulesFor(request, context);
    if (format) await loadReader(format);
    const { matches } = checkText(rules.config, text, { format: format as TextFormat | undefined, forms });
    const diagnostics = matches.map((match) => diagnoseMatch(match, GIVEN_TEXT, text, failOn));
    return { ...rules.outcome(), matches, diagnostics, files: [GIVEN_TEXT] };
  };
}
