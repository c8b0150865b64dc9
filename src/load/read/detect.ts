import { COMMON_NAMES } from '../vocabulary/foreign.js';
import { lastSegment } from '../vocabulary/namespaces.js';
import { nearMiss } from '../vocabulary/suggest.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import type { Format } from './files/inputs.js';
import type { Reporter } from './source.js';
import { isScalar, itemsOf, type MappingEntry, type Tree } from './syntax/tree.js';

/** The format of a text that has no telling file name. */
export function sniffFormat(text: string): Format {
  const at = Math.max(0, text.search(/^[^\S\n]*[^\s#]/m));
  const start = text.slice(at, at + 4096).trimStart();
  if (/^(?:@prefix|@base|prefix|base)\s+[^\s:]*:?\s*<|^(?:<[a-z][\w+.-]*:[^>\s]*>|_:\S+)\s+[<a{]/i.test(start))
    return 'turtle';
  if (start.startsWith('<')) return 'html';
  return /^(?:[{[]|\/[/*])/.test(start) ? 'json' : 'yaml';
}

export const EDITOR_SCHEMA_ID = 'urn:brandgraph:schema';

/** What `brandgraph schema` prints names every Brando key, and is no graph under any file name. */
export function isEditorSchema(text: string): boolean {
  return new RegExp(`^\\s*\\{[^{]*"\\$id"\\s*:\\s*"${EDITOR_SCHEMA_ID}"`).test(text.slice(0, 500));
}

/** Blanks the Markdown fence that a language model puts around its answer, keeping every offset. */
export function withoutFence(text: string, report: Reporter): string {
  const opening = /^\s*```[\w+-]*[ \t]*(?=\n)/.exec(text.slice(0, 200))?.[0];
  const closing = text.lastIndexOf('```');
  if (!opening || closing < opening.length || text.slice(closing + 3).trim()) return text;
  report('code-fence', text.indexOf('`'), 'the Markdown code fence around the file was ignored');
  return opening.replace(/\S/g, ' ') + text.slice(opening.length, closing);
}

/**
 * Whether a file found in a folder is meant for us. It goes by the text, so that a broken Brando file is still
 * reported, and it errs towards yes: any JSON-LD keyword, Brando prefix, Brando type or telling Brando key will do.
 */
export function looksLikeBrando(name: string, format: Format, text: string, vocabulary: Vocabulary): boolean {
  if (format === 'turtle' || /\.(?:json-?ld|yamlld)$/i.test(name)) return true;
  if (format === 'html') return /brandoschema|brando:\w|["'/]brando/i.test(text);
  if (/(?:^|[\\/])(?:package(?:-lock)?|composer|tsconfig)\.json$/.test(name)) return false;
  if (/@(?:context|graph|id|type)["'”’]?\s*:|["'\s]brando:[a-z]\w*["']?\s*:/i.test(text)) return true;
  const keys = vocabulary.properties.all.flatMap(({ name }) =>
    COMMON_NAMES.has(name) ? [] : name.replace(/\W/g, '').replace(/(?=[A-Z][a-z])/g, '[ _-]?'),
  );
  const types = vocabulary.classes.all.map(({ name }) => name.replace(/\W/g, ''));
  const telling = new RegExp(
    `(?:^|[{,])[\\s-]{0,200}["']?(?:(?:${keys.join('|')})["']?\\s*:|type["']?\\s*:\\s*["']?(?:brando:|(?:${types.join('|')})["']?\\s*(?:$|[,}])))`,
    'im',
  );
  return telling.test(text) || hasMisspeltKey(text, vocabulary);
}

/** A part of a node, whose one telling key has a slip in it. Shorter keys are too often a slip away from other programs'. */
function hasMisspeltKey(text: string, { properties }: Vocabulary): boolean {
  const found = text.slice(0, 2 ** 14).matchAll(/(?:^|[{,])[\s-]{0,200}["']?(\w[\w -]{0,60})["']?\s*:/gm);
  const keys = new Set(Array.from(found, ([, key = '']) => key));
  const isSlip = (key: string) => {
    const term = key.length >= 12 ? nearMiss(key, properties) : undefined;
    return term && !COMMON_NAMES.has(term.name);
  };
  return keys.has('id') && [...keys].some(isSlip);
}

/** Every key of some documents with its value, less those inside a `@value`. */
function* entriesIn(trees: readonly Tree[]): Generator<MappingEntry> {
  for (const tree of trees) {
    if (tree.kind === 'list') yield* entriesIn(tree.items);
    for (const entry of tree.kind === 'map' ? tree.entries : []) {
      yield entry;
      if (entry.key !== '@value' && !isScalar(entry.value)) yield* entriesIn([entry.value]);
    }
  }
}

const textsOf = (tree: Tree) => itemsOf(tree).flatMap((item) => (item.kind === 'string' ? item.text : []));

/** The addresses, terms and IRIs of a context. */
function namesInContext(context: Tree): string[] {
  return [...textsOf(context), ...[...entriesIn([context])].flatMap(({ key, value }) => [key, ...textsOf(value)])];
}

/**
 * The keys, types and contexts of a file, one on each line, for `looksLikeBrando` to judge without the values.
 * Undefined for a file with no key at all, whose keys a slip may have turned into text.
 */
export function outlineOf(documents: readonly Tree[]): string | undefined {
  const lines = [...entriesIn(documents)].flatMap(({ key, value }) => {
    const names = /^@?context$/i.test(key) ? namesInContext(value) : /^@?type$/i.test(key) ? textsOf(value) : [];
    // YAML takes `key:value`, which lacks its space, for a text.
    const slips = itemsOf(value).flatMap((item) =>
      isScalar(item) && item.plain && /^@?\w+:[^\s/]/.test(item.text) ? item.text : [],
    );
    return [`"${key}":`, ...names.map((name) => `"${key}": "${name}"`), ...slips];
  });
  return lines.length > 0 ? lines.join('\n') : undefined;
}

/** A name in the namespace of Brando, schema.org or GS1, though that be misspelt. */
const IN_OUR_NAMESPACES = /^\s*(?:(?:brando|schema|gs1):|(?:\w+:\/*)?[\w.-]*(?:brandoschema|schema\.org|gs1\.org))/i;

/**
 * Whether a file is JSON-LD about other things than brands: it has a context or a full IRI for a key, and no namespace,
 * class or telling key of ours, not even misspelt. A remote context could hold any of those.
 */
export function isOtherJsonLd(documents: readonly Tree[], { classes, properties }: Vocabulary): boolean {
  const [keys, types] = [new Set<string>(), new Set<string>()];
  const isOurName = (name: string) => IN_OUR_NAMESPACES.test(name);
  for (const { key, value } of entriesIn(documents)) {
    if (isOurName(key) || /^(?:brando|gs1)/i.test(key)) return false;
    if (/^@(?:context|import)$/.test(key) && textsOf(value).length > 0) return false;
    if (/^@?context$/i.test(key.trim()) && namesInContext(value).some(isOurName)) return false;
    if (/^@?(?:id|type)$/i.test(key) && textsOf(value).some(isOurName)) return false;
    if (/^@?type$/i.test(key)) for (const type of textsOf(value)) types.add(type);
    keys.add(key);
  }
  const isTelling = (key: string) => {
    const term = key.includes(':') ? properties.named(lastSegment(key)) : nearMiss(key, properties);
    return term && !COMMON_NAMES.has(term.name);
  };
  const isOurs = (type: string) => (type.includes(':') ? classes.named(lastSegment(type)) : nearMiss(type, classes));
  return (
    [...keys].some((key) => key === '@context' || key.includes('://')) &&
    ![...keys].some(isTelling) &&
    ![...types].some(isOurs)
  );
}
