import { groupBy, unique } from '../../../common/collections.js';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { Taxonomy, type TaxonomyEntry } from '../../../rules/scope/taxonomy.js';
import { sniffFormat } from '../detect.js';
import { bufferOf, checkEncoding, decode } from '../files/decode.js';
import { listInputs, type Input, type InputFile } from '../files/inputs.js';
import type { ParseOptions } from '../parse.js';
import { contentOf, read } from '../read.js';
import { SourceFile, Unreadable, type Problem } from '../source.js';
import { isWorkbook } from '../tables/detect.js';
import { badTaxonomy, type PlacedEntry } from './entry.js';
import { googleEntries, isGoogleText } from './google.js';
import { skosEntries } from './skos.js';
import { TABLE_COLUMNS, delimitedSheet, tableEntries } from './table.js';

/** One taxonomy from all the files, so that one file may add to another. `problems` are for validation to report. */
export async function readTaxonomy(
  inputs: readonly Input[],
  options: ParseOptions,
): Promise<{ taxonomy: Taxonomy; problems: Problem[] }> {
  const { files, tests, byPath } = await listInputs(inputs);
  const [folder] = [...byPath].find(([, own]) => own.length === 0 || own.some(({ found }) => found)) ?? [];
  if (folder !== undefined)
    throw new BrandgraphError(
      'bad-argument',
      `${quote(folder, 300)} is ${tests.some(({ name }) => name === folder) ? 'named as a file of tests' : 'a folder'}; give the files of the taxonomy`,
    );
  const problems: Problem[] = [];
  let placed: PlacedEntry[] = [];
  for (const file of files) placed = placed.concat(await entriesOf(file, options, problems));
  const taxonomy = new Taxonomy(merged(placed));
  checkLinks(placed, taxonomy);
  return { taxonomy, problems };
}

async function entriesOf(input: InputFile, options: ParseOptions, problems: Problem[]): Promise<PlacedEntry[]> {
  const { name, format } = input;
  const { vocabulary, allowHosts } = options;
  let file = new SourceFile(name, '');

  async function inItsFormat(): Promise<PlacedEntry[]> {
    const content = await contentOf(input);
    if (typeof content !== 'string' && isWorkbook(input, content)) {
      const sheets = await (await import('../tables/workbook.js')).readWorkbook(name, bufferOf(content));
      return sheets.flatMap((sheet) => tableEntries(sheet, vocabulary, problems));
    }
    const decoded = await decode(content);
    file = new SourceFile(name, decoded.text);
    const isOpen = format === undefined || format === 'text';
    const sheet = isOpen || format === 'table' ? delimitedSheet(file) : undefined;
    const isPlain = isOpen && sniffFormat(file.text) === 'yaml';
    if (sheet || (isPlain && isGoogleText(file.text))) {
      checkEncoding(decoded, (code, offset, message, help) => problems.push({ code, file, offset, message, help }));
      return sheet ? tableEntries(sheet, vocabulary, problems) : googleEntries(file);
    }
    if (format === 'table' || isPlain) return [];
    const reading = await read([{ name, content }], { vocabulary, allowHosts });
    for (const problem of reading.problems) problems.push(problem);
    return skosEntries(reading.statements);
  }

  const entries = await inItsFormat().catch((error: unknown) => {
    throw error instanceof Unreadable ? badTaxonomy({ file, offset: error.offset }, error.message, error.help) : error;
  });
  if (entries.length > 0) return entries;
  throw badTaxonomy(
    { file, offset: 0 },
    'the file holds no taxonomy',
    `give Google's text file, SKOS concepts, or a table with ${TABLE_COLUMNS}`,
  );
}

/** One entry for each code. An export repeats the upper levels in every row. */
function merged(placed: readonly PlacedEntry[]): TaxonomyEntry[] {
  return [...groupBy(placed, ({ scheme, code }) => `${scheme} ${code}`).values()].map((same) => {
    const { scheme, code } = same[0] as PlacedEntry;
    const aliases = unique(same.flatMap((one) => one.aliases ?? []));
    const parents = unique(same.flatMap((one) => one.parents ?? []));
    return { scheme, code, ...(aliases.length > 0 && { aliases }), ...(parents.length > 0 && { parents }) };
  });
}

function checkLinks(placed: readonly PlacedEntry[], taxonomy: Taxonomy): void {
  for (const { scheme, code, parents = [], mayLeadOutside, at } of placed) {
    for (const parent of parents) {
      const lineage = taxonomy.lineage(scheme, parent);
      if (!lineage?.isListed && !mayLeadOutside)
        throw badTaxonomy(
          at,
          `the parent ${quote(parent)} of ${quote(code)} is not in the taxonomy`,
          'add it, or give no parent to what is at the top',
        );
      if (lineage?.above.includes(taxonomy.keyOf(scheme, code)))
        throw badTaxonomy(at, `${quote(code)} lies above its own parent ${quote(parent)}`, 'break the cycle');
    }
  }
}
