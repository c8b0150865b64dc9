import { decodeHTML } from 'entities';
import { readMessage } from '../message.js';
import type { Visible } from '../visible.js';
import { readWhole } from './locale.js';
import { isElement, parseXml, type XmlElement, type XmlText } from './xml-tree.js';

// XLIFF, Android's resources and any other XML, which the root element tells apart.

const words = (text: string) => new Set(text.split(' '));

const ENTITY = /&#?\w+;/g;
const ANDROID_ESCAPE = /&#?\w+;|\\u[\da-fA-F]{4}|\\[^&]?|"/g;
const ANDROID_ESCAPED: Readonly<Record<string, string>> = { n: '\n', t: '\t' };

/** They hold a translation memory's suggestions, which are not published. */
const XLIFF_SUGGESTIONS = words('alt-trans matches');
/** In XLIFF 1.2 they hold the markup of the original file. */
const XLIFF_CODE = words('ph bpt ept it');
/** They stand for something that the file does not show, which may be a line break. */
const XLIFF_PLACEHOLDERS = words('x ph');
/** The kinds of XLIFF's markup that are known not to part two words. */
const XLIFF_STYLE = /^(?:x-|xlf:|<)?(?:a|b|bold|em|i|italic|link|span|strong|u|underlined?)\b/i;
const ANDROID_LISTS = words('string-array plurals array');
const ANDROID_SETTINGS = words(
  'attr bool color declare-styleable dimen drawable fraction id integer integer-array public style',
);
const INLINE = words('a b bold em emphasis i italic link span strong u');
const IDS = words('id guid');
const SEEN_ATTRIBUTES = words('alt title label text hint caption description contentDescription summary placeholder');

function unescapeAndroid(written: string): string {
  if (written.startsWith('&')) return decodeHTML(written);
  if (written.length > 2) return String.fromCharCode(parseInt(written.slice(2), 16));
  // A quote without a backslash only keeps the spaces after it.
  return ANDROID_ESCAPED[written.charAt(1)] ?? written.slice(1);
}

function spellText(message: Visible, { range, isCdata }: XmlText): void {
  if (isCdata) message.copy(...range);
  else message.decode(...range, ENTITY);
}

function spellAndroidText(message: Visible, { range, isCdata }: XmlText): void {
  // CDATA holds HTML, whose entities and quotes are read with it.
  message.decode(...range, ANDROID_ESCAPE, (written) =>
    isCdata && !written.startsWith('\\') ? written : unescapeAndroid(written),
  );
}

const hasText = (source: string, node: XmlElement | XmlText): boolean =>
  isElement(node) ? node.children.some((child) => hasText(source, child)) : /\S/.test(source.slice(...node.range));

function spellTag(message: Visible, { name, at }: XmlElement): void {
  if (name === 'br' || name === 'li' || name === 'p') message.put('\n', at);
  else message.markup(at);
}

function spellXliffTag(message: Visible, { name, attributes, at }: XmlElement): void {
  const kind = attributes.get('ctype') ?? attributes.get('subType') ?? attributes.get('dispStart');
  const partsWords = kind ? !XLIFF_STYLE.test(decodeHTML(message.source.slice(...kind))) : XLIFF_PLACEHOLDERS.has(name);
  if (partsWords) message.put(' ', at);
  else message.markup(at);
}

/** Gives the count of translations. */
function readXliff(visible: Visible, element: XmlElement): number {
  if (XLIFF_SUGGESTIONS.has(element.name)) return 0;
  if (element.name !== 'target')
    return element.children.filter(isElement).reduce((sum, child) => sum + readXliff(visible, child), 0);
  // A `sub` is a text of its own within markup, such as a title.
  const flows = [element];
  function spell(message: Visible, { name, children }: XmlElement): void {
    for (const child of children) {
      if (!isElement(child)) {
        if (!XLIFF_CODE.has(name)) spellText(message, child);
      } else if (child.name === 'sub') flows.push(child);
      else {
        spellXliffTag(message, child);
        spell(message, child);
        spellXliffTag(message, child);
      }
    }
  }
  for (const flow of flows) readMessage(visible, (message) => spell(message, flow));
  return Number(hasText(visible.source, element));
}

const typeOf = (source: string, { name, attributes }: XmlElement) =>
  name === 'item' ? source.slice(...(attributes.get('type') ?? [0, 0])) : name;

/** Whether a resource is one that translators never get, such as a colour or a list of references to colours. */
function isSetting(source: string, element: XmlElement): boolean {
  if (element.name !== 'array') return ANDROID_SETTINGS.has(typeOf(source, element));
  return hasText(source, element) && element.children.filter(isElement).every((item) => isReference(source, item));
}

function isReference(source: string, { children: [first, second] }: XmlElement): boolean {
  return !!first && !second && !isElement(first) && /^\s*[@?][\w:.]+\/[\w.]+\s*$/.test(source.slice(...first.range));
}

/** Gives the count of texts. An element that Android does not have is read as any XML is. */
function readAndroid(visible: Visible, element: XmlElement, isListed = false): number {
  const { name, children, attributes } = element;
  const { source } = visible;
  if (!isListed && isSetting(source, element)) return 0;
  if (ANDROID_LISTS.has(name))
    return children.filter(isElement).reduce((sum, child) => sum + readAndroid(visible, child, true), 0);
  if (typeOf(source, element) !== 'string' && !isListed) {
    readOther(visible, element);
    return 1;
  }
  if (isReference(source, element)) return 0;
  // A string that is not for translators is often a key or a setting.
  if (source.slice(...(attributes.get('translatable') ?? [0, 0])) === 'false')
    for (const child of children) if (!isElement(child)) visible.names.push(child.range);
  function spell(message: Visible, parent: XmlElement): void {
    for (const child of parent.children) {
      if (!isElement(child)) spellAndroidText(message, child);
      else {
        spellTag(message, child);
        spell(message, child);
        spellTag(message, child);
      }
    }
  }
  readMessage(visible, (message) => spell(message, element));
  return Number(hasText(source, element));
}

/** Nothing says which texts of an unknown vocabulary are prose, so none is rewritten. */
function readOther(visible: Visible, root: XmlElement): void {
  const { source } = visible;
  function spell(message: Visible, { attributes, children }: XmlElement, isInline: boolean): void {
    for (const [name, range] of attributes)
      if (SEEN_ATTRIBUTES.has(name) && !/^@[\w:+]+\//.test(source.slice(...range)))
        visible.aside(() => readMessage(visible, (value) => value.decode(...range, ENTITY)));
    const isMixed = isInline || children.some((child) => !isElement(child) && hasText(source, child));
    for (const child of children) {
      if (!isElement(child)) spellText(message, child);
      else if (isMixed || INLINE.has(child.name)) {
        spellTag(message, child);
        spell(message, child, true);
        spellTag(message, child);
      } else {
        message.endBlock(child.at);
        if (!IDS.has(child.name)) blocks.push(child);
      }
    }
  }
  const blocks = [root];
  for (const block of blocks) readMessage(visible, (message) => spell(message, block, false));
  visible.names.push([0, source.length]);
}

export function readXml(visible: Visible): void {
  const document = parseXml(visible.source);
  if (!document) return readWhole(visible, /&#?\w+;|\\u[\da-fA-F]{4}|\\[nt']/g, unescapeAndroid);
  for (const comment of document.comments) visible.comments.push(comment);
  for (const range of document.entities) {
    // How a replacement must be spelled depends on where the entity is used.
    visible.names.push(range);
    readMessage(visible, (message) => message.decode(...range, ENTITY));
  }
  let isEmpty = document.entities.length === 0;
  for (const root of document.roots) {
    if (root.name === 'xliff') isEmpty = readXliff(visible, root) === 0 && isEmpty;
    else if (
      root.name === 'resources' &&
      root.children.every((child) => isElement(child) || !hasText(visible.source, child))
    ) {
      for (const child of root.children) if (isElement(child) && readAndroid(visible, child) > 0) isEmpty = false;
    } else {
      readOther(visible, root);
      isEmpty = false;
    }
  }
  if (!isEmpty) return;
  const resources = document.roots.flatMap(({ children }) => children.filter(isElement));
  const hasOnlySettings = resources.length > 0 && resources.every((one) => isSetting(visible.source, one));
  visible.remark = hasOnlySettings ? 'settings' : 'empty';
}
