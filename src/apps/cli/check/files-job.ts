import { findIn, toMatches, type Match } from '../../../check/check.js';
import { diagnoseMatch } from '../../../check/diagnostics.js';
import { applyDirectives, withoutDirectives } from '../../../check/directives.js';
import { fixed } from '../../../check/fix.js';
import { unmetIn, withUnmet } from '../../../check/requirements.js';
import type { Diagnostic } from '../../../common/diagnostics/diagnostic.js';
import { BrandgraphError } from '../../../common/errors.js';
import type { Terms } from '../../../resolve/term-rules.js';
import type { BrandRequest } from '../../../resolve/types.js';
import { formatOf, readText, type listTexts, type Text } from '../texts.js';
import { rulesFor, type CheckJob, type JobFlags } from './job.js';

/** A brand's own files list every term, and `--fix` must never rewrite those. */
const STATES_TERMS = /prohibited[_ -]?terms"\s*:/i;
const TABLE_OF_TERMS = /^(?=(?:.*[\t,;|])? *"?@?id"? *(?:[\t,;|]|$)).*prohibited[_ -]?terms"? *(?:[\t,;|]|$)/im;

function statesTerms(path: string, text: string): boolean {
  if (formatOf(path) === 'json') return STATES_TERMS.test(text);
  return /\.txt$/i.test(path) && TABLE_OF_TERMS.test(text.slice(0, 4096));
}

/** Standard input may come from a model, so its comments switch nothing off. */
function checkFile(path: string, file: Text, [terms, required]: readonly [Terms, Terms], { as, fix }: JobFlags) {
  const format = as ?? formatOf(path) ?? 'text';
  function check(source: string) {
    const { found, visible } = findIn(terms, source, format, { isFile: path !== '-' });
    return {
      source,
      visible,
      ...(path === '-' ? { kept: found, silenced: 0 } : applyDirectives(found, source, visible?.comments)),
    };
  }
  const before = check(file.text);
  const { text, count: replaced = 0 } = fix
    ? fixed(before.kept, { ...before, format, canHold: file.canHold }, terms)
    : {};
  const { source, visible, kept, silenced } = text !== undefined && replaced > 0 ? check(text) : before;
  // Requirements are judged last, since a replacement can change the length, a trigger or a statement.
  const unmet =
    path === '-'
      ? { kept: unmetIn(required, source, format, visible), silenced: 0 }
      : applyDirectives(unmetIn(required, withoutDirectives(source), format, visible), source, visible?.comments);
  const matches = toMatches(withUnmet(kept, unmet.kept), source);
  return { source, matches, silenced: silenced + unmet.silenced, replaced };
}

/** With `mustHaveText`, an empty input is refused. */
export function filesJob(
  listed: Awaited<ReturnType<typeof listTexts>>,
  request: BrandRequest,
  mustHaveText = false,
): CheckJob {
  return async (context) => {
    const { flags } = context;
    const rules = await rulesFor(request, context);
    const matches: (Match & { file: string })[] = [];
    const diagnostics: Diagnostic[] = [];
    const files: string[] = [];
    const counts = { skipped: listed.skipped, suppressed: 0, fixed: 0 };
    const rewritten = new Map<string, Uint8Array>();
    for (const { path, isFound } of listed.files) {
      const file = await readText(path);
      // Files that were meant to be checked may have been given as paths, which are read as the graph.
      if (mustHaveText && !file.text.trim())
        throw new BrandgraphError(
          'bad-argument',
          'standard input is empty, so nothing was checked; name the files to check with --file, or give --text',
        );
      if (isFound && statesTerms(path, file.text)) {
        counts.skipped += 1;
        continue;
      }
      const result = checkFile(path, file, [rules.terms, rules.required], flags);
      if (result.replaced > 0) rewritten.set(path, file.encode(result.source));
      const name = path === '-' ? '<stdin>' : path;
      files.push(name);
      for (const match of result.matches) {
        matches.push({ ...match, file: name });
        diagnostics.push(diagnoseMatch(match, name, result.source, flags.failOn));
      }
      counts.suppressed += result.silenced;
      counts.fixed += result.replaced;
    }
    return { ...rules.outcome(), ...counts, matches, diagnostics, files, rewritten };
  };
}
