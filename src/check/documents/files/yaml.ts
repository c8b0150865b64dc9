import { parseAllDocuments, Scalar, visit } from 'yaml';
import { readMessage } from '../message.js';
import type { Visible } from '../visible.js';
import { ESCAPE, unescape } from '../data.js';
import { noteDirectives, readWhole, type ReadingRemark } from './locale.js';

// YAML files, by the strict parser: a lenient one takes a value with a colon in it for a key.

/** In double quotes, a backslash at the end of a line joins it to the next. */
const QUOTED_ESCAPE = new RegExp(`\\\\\\r?\\n[ \\t]*|${ESCAPE.source}`, ESCAPE.flags);
const unescapeQuoted = (written: string) => (/^\\[\r\n]/.test(written) ? '' : unescape(written));

function spell(message: Visible, { type, range }: Scalar.Parsed): void {
  const [from, to] = range;
  if (type === Scalar.QUOTE_DOUBLE) message.decode(from + 1, to - 1, QUOTED_ESCAPE, unescapeQuoted);
  else if (type === Scalar.QUOTE_SINGLE) message.decode(from + 1, to - 1, /''/g, () => "'");
  else if (type === Scalar.PLAIN) message.copy(from, to);
  // The first line of a block has only its sign and a comment.
  else message.copy(message.source.indexOf('\n', from) + 1 || to, to);
}

export function readYaml(visible: Visible): ReadingRemark | undefined {
  const { source } = visible;
  const documents = parseAllDocuments(source, { uniqueKeys: false, prettyErrors: false });
  if (documents.some(({ errors }) => errors.length > 0)) return readWhole(visible, QUOTED_ESCAPE, unescapeQuoted);
  const values: Scalar.Parsed[] = [];
  for (const document of documents)
    visit(document, (role, node) => {
      if (role === 'key') return visit.SKIP;
      if (node instanceof Scalar && typeof node.value === 'string' && node.value.trim()) values.push(node as Scalar.Parsed);
      return undefined;
    });
  let at = 0;
  for (const value of values) {
    noteDirectives(visible, source.slice(at, value.range[0]), at);
    readMessage(visible, (message) => spell(message, value));
    at = value.range[1];
  }
  return values.length === 0 ? 'untranslated' : undefined;
}
