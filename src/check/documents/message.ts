import { HtmlReader } from './html.js';
import type { Visible } from './visible.js';

const MARKUP =
  /<!--(?:(?!<!--)[^])*?-->|<(\/?)([a-z\d][\w:.-]*)((?:\s+(?:[\w:@.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+)|hidden|download|disabled)){0,50}\s*\/?)>/gi;

/** A message may also be shown as plain text, so only a well-formed tag is markup, and no element makes its content code. */
function readMarkup(message: Visible): void {
  const { source } = message;
  const html = new HtmlReader(message, true);
  const closed = new Set(source.toLowerCase().match(/(?<=<\/)[\w:.-]+/g)).add('br').add('wbr').add('p').add('li');
  let at = 0;
  for (const { 0: tag, 2: name, 3: attributes, index } of source.matchAll(MARKUP)) {
    if (name && !attributes && !closed.has(name.toLowerCase())) continue;
    html.text(at, index);
    at = index + tag.length;
    if (!name) message.aside(() => message.decode(index, index + tag.length));
    // Some libraries number their tags.
    else if (/^\d/.test(name)) message.markup(index);
    else html.read(index, at);
  }
  html.text(at, source.length);
}

/**
 * Reads one message, such as a string of JSON or a translation, as a block: through its HTML tags and entities and, in a file,
 * its template tags. `spell` undoes the escapes of the format, by `copy`, `put` and `decode` at offsets of the source.
 */
export function readMessage(visible: Visible, spell: (message: Visible) => void): void {
  visible.nested(spell, (message) =>
    /[<&]/.test(message.source) ? readMarkup(message) : message.copy(0, message.source.length),
  );
  visible.endBlock(0);
}
