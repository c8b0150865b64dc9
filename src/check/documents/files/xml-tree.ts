import { Tokenizer } from 'htmlparser2';
import type { Range } from '../visible.js';

export interface XmlText {
  readonly range: Range;
  readonly isCdata: boolean;
}

/** Names come without their namespace prefixes. */
export interface XmlElement {
  readonly name: string;
  readonly at: number;
  readonly attributes: Map<string, Range>;
  readonly children: (XmlElement | XmlText)[];
}

export interface XmlDocument {
  readonly roots: XmlElement[];
  readonly comments: Range[];
  /** The texts of the entities that the document declares. */
  readonly entities: Range[];
}

const ENTITY_DECLARATION = /<!ENTITY\s+\S+\s+(?:"([^"]*)"|'([^']*)')/g;

export const isElement = (node: XmlElement | XmlText): node is XmlElement => 'name' in node;

const local = (name: string) => name.slice(name.indexOf(':') + 1);

/** Undefined where the tags do not pair up, since a lenient reading could take text for markup. */
export function parseXml(source: string): XmlDocument | undefined {
  const document: XmlDocument = { roots: [], comments: [], entities: [] };
  const open: XmlElement[] = [];
  let [isSound, attribute] = [true, ''];
  const nothing = () => undefined;
  function addText(from: number, to: number, isCdata: boolean): void {
    const parent = open.at(-1);
    if (parent) parent.children.push({ range: [from, to], isCdata });
    // The tokenizer gives the end of a DOCTYPE as text.
    else if (/[^\s\]>]/.test(source.slice(from, to))) isSound = false;
  }
  const tokenizer = new Tokenizer(
    { xmlMode: true, decodeEntities: false },
    {
      ontext: (from, to) => addText(from, to, false),
      oncdata: (from, to, closing) => addText(from, to - closing, true),
      onopentagname(from, to) {
        const element: XmlElement = {
          name: local(source.slice(from, to)),
          at: from - 1,
          attributes: new Map(),
          children: [],
        };
        if (!/^[\p{L}_][\p{L}\p{M}\p{N}_.-]*$/u.test(element.name)) isSound = false;
        (open.at(-1)?.children ?? document.roots).push(element);
        open.push(element);
      },
      onattribname: (from, to) => (attribute = local(source.slice(from, to))),
      onattribdata(from, to) {
        if (source.slice(from, to).includes('<')) isSound = false;
        open.at(-1)?.attributes.set(attribute, [from, to]);
      },
      onselfclosingtag: () => open.pop(),
      onclosetag(from, to) {
        if (open.pop()?.name !== local(source.slice(from, to))) isSound = false;
      },
      oncomment: (from, to) => document.comments.push([from - '<!--'.length, to + 1]),
      onattribend: nothing,
      onattribentity: nothing,
      ondeclaration: nothing,
      onend: nothing,
      onopentagend: nothing,
      onprocessinginstruction: nothing,
      ontextentity: nothing,
    },
  );
  tokenizer.write(source);
  tokenizer.end();
  const [root] = document.roots;
  if (!isSound || !root || open.length > 0) return undefined;
  for (const { 0: whole, 1: double, 2: single, index } of source.slice(0, root.at).matchAll(ENTITY_DECLARATION)) {
    const to = index + whole.length - 1;
    document.entities.push([to - (double ?? single ?? '').length, to]);
  }
  return document;
}
