import type { Diagnostic } from '../../../common/diagnostics/diagnostic.js';
import { BrandgraphError } from '../../../common/errors.js';
import { writeWhole } from '../../../common/files.js';
import { count, printable, toJson } from '../../../common/text.js';
import { checkText, findIn, toMatches, type Match } from '../../../check/check.js';
import { diagnoseMatch, MATCH_RULES, type FailOn } from '../../../check/diagnostics.js';
import { applyDirectives, withoutDirectives } from '../../../check/directives.js';
import type { TextFormat } from '../../../check/documents/read.js';
import { fixed } from '../../../check/fix.js';
import { unmetIn, withUnmet } from '../../../check/requirements.js';
import { runnableRequirementsOf, runnableTermsOf, type Terms } from '../../../resolve/term-rules.js';
import { isError } from '../../../rules/text/severity.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { requestOf, type RequestFlags } from '../request.js';
import { resultWriter, type ResultFlags } from '../results.js';
import type { Terminal } from '../terminal.js';
import { formatOf, listTexts, readText, type Text } from '../texts.js';

interface CheckFlags extends LoadFlags, RequestFlags, ResultFlags<'text' | 'json'> {
  readonly text?: string;
  readonly file?: string[];
  readonly as?: TextFormat;
  readonly forms?: boolean;
  readonly fix?: boolean;
  readonly failOn: FailOn;
}

/** A brand's own files list every term, and `--fix` must never rewrite those. */
const STATES_TERMS = /prohibited[_ -]?terms"\s*:/i;
const TABLE_OF_TERMS = /^(?=(?:.*[\t,;|])? *"?@?id"? *(?:[\t,;|]|$)).*prohibited[_ -]?terms"? *(?:[\t,;|]|$)/im;

const refuse = (message: string) => new BrandgraphError('bad-argument', message);

/** Standard input may come from a model, so its comments switch nothing off. */
function checkFile(path: string, file: Text, [terms, required]: readonly [Terms, Terms], { as, fix }: CheckFlags) {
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

export async function action(paths: string[], flags: CheckFlags, terminal: Terminal): Promise<number> {
  const given = flags.file ?? (flags.text === undefined ? ['-'] : []);
  if (given.includes('-') && (paths.includes('-') || (!flags.file && process.stdin.isTTY)))
    throw refuse('give the text to check with --text or --file, or pipe it in while the graph comes from files');
  if (flags.fix && (!flags.file || given.includes('-')))
    throw refuse('--fix rewrites files, so name those with --file');
  const write = resultWriter(flags, terminal);
  const listed = await listTexts(given);
  const config = await withGraph(paths, flags, terminal, (graph) => graph.resolve(requestOf(flags)));
  const terms = runnableTermsOf(config, 'check', flags.forms);
  const required = runnableRequirementsOf(config, flags.forms);

  const matches: (Match & { file?: string })[] = [];
  const diagnostics: Diagnostic[] = [];
  const files = flags.text === undefined ? [] : ['<text>'];
  function add(match: (typeof matches)[number], source: string): void {
    matches.push(match);
    diagnostics.push(diagnoseMatch(match, match.file ?? '<text>', source, flags.failOn));
  }
  if (flags.text !== undefined)
    for (const match of checkText(config, flags.text, { format: flags.as, forms: flags.forms }).matches)
      add(match, flags.text);
  const counts = { files: 0, skipped: listed.skipped, suppressed: 0, fixed: 0 };
  const rewritten = new Map<string, Uint8Array>();
  for (const { path, isFound } of listed.files) {
    const file = await readText(path);
    // Files that were meant to be checked may have been given as paths, which are read as the graph.
    if (!flags.file && !file.text.trim())
      throw refuse(
        'standard input is empty, so nothing was checked; name the files to check with --file, or give --text',
      );
    if (isFound && statesTerms(path, file.text)) {
      counts.skipped += 1;
      continue;
    }
    const result = checkFile(path, file, [terms, required], flags);
    if (result.replaced > 0) rewritten.set(path, file.encode(result.source));
    const name = path === '-' ? '<stdin>' : path;
    files.push(name);
    for (const match of result.matches) add({ ...match, file: name }, result.source);
    counts.files += 1;
    counts.suppressed += result.silenced;
    counts.fixed += result.replaced;
  }
  if (flags.file && counts.files === 0)
    throw refuse("--file leads only to the brand's own files, so nothing was checked");
  // Only now, so that a file which cannot be read leaves all as they were.
  for (const [path, bytes] of rewritten) await writeWhole(path, bytes);

  const passed = !diagnostics.some(({ outcome }) => outcome === 'failed');
  const mild = matches.filter((match) => !isError(match)).length;
  const warnings = [...config.warnings, ...terms.matcher.warnings, ...required.matcher.warnings];
  const unchecked = [
    counts.suppressed > 0 && `${counts.suppressed} suppressed by comments`,
    counts.skipped > 0 && `${count(counts.skipped, 'other file')} skipped`,
  ].filter((note) => note !== false);
  const { categoriesLeftOut = 0 } = config.explanation;
  const summary = [
    `${passed ? 'passed' : 'failed'}: ${count(matches.length, 'match', 'matches')} for ${count(config.vocabulary.prohibited.length, 'prohibited term')}${required.isEmpty ? '' : ` and ${count(required.entries.length, 'requirement')}`}${flags.file ? ` in ${count(counts.files, 'file')}` : ''}`,
    mild > 0 && count(mild, 'is a warning', 'are warnings'),
    flags.fix && `${counts.fixed} fixed`,
    ...unchecked,
    categoriesLeftOut > 0 &&
      `the terms of ${count(categoriesLeftOut, 'category', 'categories')} left out (--all-categories takes them)`,
  ];
  if (flags.format !== 'json') warnings.forEach(terminal.warn);
  const run = { diagnostics, rules: MATCH_RULES, files, warnings: unchecked };
  return write(run, {
    text: () =>
      [
        ...diagnostics.map(
          ({ file, line, column, severity, message }) =>
            `${file}:${line}:${column}: ${severity === 'warning' ? 'warning: ' : ''}${message}`,
        ),
        summary.filter(Boolean).join('; '),
      ]
        .map((line) => `${printable(line)}\n`)
        .join(''),
    json: () => toJson({ passed, matches, warnings, ...counts, ...(categoriesLeftOut > 0 && { categoriesLeftOut }) }),
  });
}

function statesTerms(path: string, text: string): boolean {
  if (formatOf(path) === 'json') return STATES_TERMS.test(text);
  return /\.txt$/i.test(path) && TABLE_OF_TERMS.test(text.slice(0, 4096));
}
