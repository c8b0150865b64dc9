import { parseAllDocuments, Scalar, visit } from 'yaml';
import { ESCAPE, readValue, unescape } from '../data.js';
import type { Range, Visible } from '../visible.js';
import { noteDirectives, readWhole } from './locale.js';

// YAML files, by the strict parser: a lenient one takes a value with a colon in it for a key.

/** In double quotes, a backslash at the end of a line joins it to the next. */
const QUOTED_ESCAPE = new RegExp(`\\\\\\r?\\n[ \\t]*|${ESCAPE.source}`, ESCAPE.flags);
const unescapeQuoted = (written: string) => (/^\\[\r\n]/.test(written) ? '' : unescape(written));

function readScalar(visible: Visible, { type, range: [from, to] }: Scalar.Parsed): void {
  const quoted: Range = [from + 1, to - 1];
  if (type === Scalar.QUOTE_DOUBLE)
    readValue(visible, quoted, (message) => message.decode(...quoted, QUOTED_ESCAPE, unescapeQuoted));
  else if (type === Scalar.QUOTE_SINGLE)
    readValue(visible, quoted, (message) => message.decode(...quoted, /''/g, () => "'"));
  else {
    // The first line of a block has only its sign and a comment.
    const start = type === Scalar.PLAIN ? from : visible.source.indexOf('\n', from) + 1;
    readValue(visible, [start, to], (message) => message.copy(start, to));
  }
}

export function readYaml(visible: Visible): void {
  const { source } = visible;
  const documents = parseAllDocuments(source, { uniqueKeys: false, prettyErrors: false });
  if (documents.some(({ errors }) => errors.length > 0)) return readWhole(visible, QUOTED_ESCAPE, unescapeQuoted);
  const values: Scalar.Parsed[] = [];
  for (const document of documents)
    visit(document, (role, node) => {
      if (role === 'key') return visit.SKIP;
      if (node instanceof Scalar && typeof node.value === 'string' && node.value.trim())
        values.push(node as Scalar.Parsed);
      return undefined;
    });
  let at = 0;
  for (const value of values) {
    noteDirectives(visible, source.slice(at, value.range[0]), at);
    readScalar(visible, value);
    at = value.range[1];
  }
  if (values.length === 0) visible.remark = 'empty';
}
