import { causeOf } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { MAX_FILE_BYTES, Unreadable } from '../../../load/read/source.js';
import { openArchive, relationsOf, type ReadPart } from '../../../load/read/tables/archive.js';
import type { Visible } from '../visible.js';

// A Word file has no lines, so its text is taken out first, with one paragraph on each line.

/** Ends the line of a text that is searched for terms, and does not count as shown. */
const ASIDE = '\f';
const OPENING_WORDS = /^(?:\S+\s*){0,8}/;

/** What a writer calls each part that holds text, by the type of its relation to the main part. */
const PARTS = new Map([
  ['header', 'a header'],
  ['footer', 'a footer'],
  ['footnotes', 'a footnote'],
  ['endnotes', 'an endnote'],
  ['diagramData', 'a diagram'],
  ['chart', 'a chart'],
]);
/** The elements of a run that stand for a character. */
const CHARACTERS = new Map([
  ['tab', ' '],
  ['ptab', ' '],
  ['br', ' '],
  ['cr', ' '],
  ['noBreakHyphen', '-'],
]);
/** The attributes that describe a picture or a shape, and that of WordArt such as a watermark. */
const DESCRIBING = new Map([
  ['docPr', ['title', 'descr']],
  ['cNvPr', ['title', 'descr']],
  ['shape', ['alt']],
  ['textpath', ['string']],
  ['hyperlink', ['tooltip']],
  ['tblCaption', ['val']],
  ['tblDescription', ['val']],
]);
const DELETING = new Set(['del', 'moveFrom']);

interface WordParagraph {
  readonly area: string;
  text: string;
  hidden: string;
  endsInSuperscript?: boolean;
  /** Its end is a tracked deletion, so the next paragraph goes on from it. */
  runsOn?: boolean;
}

interface WordLine {
  readonly text: string;
  readonly area: string;
  readonly isAside: boolean;
}

const valueOf = (attributes: Record<string, string | undefined>, name: string) =>
  Object.entries(attributes).find(([key]) => key === name || key.endsWith(`:${name}`))?.[1];

/** A superscript beside a word is the mark of a note, and no part of it. One in `1st` or `cm2` is. */
function append(paragraph: WordParagraph, text: string, isSuperscript: boolean): void {
  const isMark = isSuperscript
    ? !paragraph.endsInSuperscript && /\p{L}{3}$/u.test(paragraph.text.slice(-6)) && /^[\p{L}\p{N}]/u.test(text)
    : paragraph.endsInSuperscript && /^\p{L}/u.test(text);
  paragraph.text += isMark ? ` ${text}` : text;
  paragraph.endsInSuperscript = isSuperscript;
}

async function linesOf(path: string, partArea: string, readPart: ReadPart): Promise<WordLine[]> {
  const lines: WordLine[] = [];
  const open: string[] = [];
  /** A text box puts paragraphs within a paragraph. */
  const paragraphs: WordParagraph[] = [];
  /** Word writes a drawing twice, the second time for older programs. These are the counts of texts before each first. */
  const choices: number[] = [];
  /** The depth of the element whose content is left out. */
  let skipsFrom = Infinity;
  let [texts, isHiddenRun, isSuperscript, carried] = [0, false, false, ''];
  let described = new Set<string>();

  function add(text: string, area: string, isAside: boolean): void {
    if (text.trim()) lines.push({ text: text.replace(/[\r\n\f]/g, ' '), area, isAside });
  }
  function write(text: string): void {
    const paragraph = paragraphs.at(-1);
    texts += 1;
    if (!paragraph) add(text, partArea, false);
    // The reading above a word would part its characters.
    else if (isHiddenRun || open.includes('rt')) paragraph.hidden += text;
    else append(paragraph, text, isSuperscript);
  }

  await readPart(path, {
    open(name, attributes) {
      const parent = open.at(-1);
      if (open.push(name) > skipsFrom) return;
      const paragraph = paragraphs.at(-1);
      if (name === 'altChunk')
        throw new Error('it embeds another document, which Word takes in when it saves the file');
      if (DELETING.has(name) && paragraph && open.at(-3) === 'pPr') paragraph.runsOn = true;
      if (name === 'AlternateContent') choices.push(texts);
      // The last two hold the formatting from before a tracked change.
      if (DELETING.has(name) || (name === 'Fallback' && choices.at(-1) !== texts) || /^[rp]PrChange$/.test(name))
        skipsFrom = open.length;
      if (name === 'p') {
        const within = open.includes('txbxContent') ? 'a text box in ' : open.includes('tc') ? 'a table in ' : '';
        paragraphs.push({ area: within + partArea, text: carried, hidden: '' });
        carried = '';
      }
      if (name === 'r') isHiddenRun = isSuperscript = false;
      if (name === 'vertAlign' && open.at(-3) === 'r') isSuperscript = valueOf(attributes, 'val') === 'superscript';
      if (name === 'vanish' && open.at(-3) === 'r')
        isHiddenRun = !/^(?:0|false|off)$/.test(valueOf(attributes, 'val') ?? '');
      const character = parent === 'r' || parent === 'p' ? CHARACTERS.get(name) : undefined;
      if (character) write(character);
      // A picture repeats the description of its drawing.
      if (name === 'docPr' || (name === 'shape' && !open.includes('Fallback'))) described = new Set();
      for (const key of DESCRIBING.get(name) ?? []) {
        const text = valueOf(attributes, key) ?? '';
        if (!described.has(text)) add(text, `${key === 'string' ? 'WordArt' : 'alt text'} in ${partArea}`, true);
        described.add(text);
      }
    },
    close(name, text) {
      const depth = open.length;
      open.pop();
      if (depth === skipsFrom) skipsFrom = Infinity;
      if (depth > skipsFrom) return;
      if (name === 'AlternateContent') choices.pop();
      if (name === 't') write(text);
      // The names of a chart's series and categories.
      if (name === 'v' && open.includes('strCache')) add(text, partArea, true);
      if (name === 'r') isHiddenRun = isSuperscript = false;
      const paragraph = name === 'p' ? paragraphs.pop() : undefined;
      if (paragraph?.runsOn) carried = paragraph.text;
      else if (paragraph) add(paragraph.text, paragraph.area, false);
      if (paragraph) add(paragraph.hidden, `hidden text in ${paragraph.area}`, true);
      if (/^(?:tc|txbxContent|footnote|endnote)$/.test(name) || depth === 1) {
        add(carried, partArea, false);
        carried = '';
      }
    },
  });
  return lines;
}

async function allLines(bytes: Buffer): Promise<WordLine[]> {
  const readPart = await openArchive(bytes);
  const main = (await relationsOf('', readPart)).find(({ type }) => type === 'officeDocument')?.path;
  if (!main?.startsWith('word/')) throw new Error('it holds no Word document');
  const related = (await relationsOf(main, readPart)).filter(({ type }) => PARTS.has(type));
  const parts = new Map([
    [main, 'the body'],
    ...related.map(({ path, type }) => [path, PARTS.get(type) as string] as const),
  ]);
  const lines: WordLine[][] = [];
  for (const [path, area] of parts) lines.push(await linesOf(path, area, readPart));
  return lines.flat();
}

/** The text of a Word file, and for each of its lines a place that a writer can search for. */
export async function unpackDocx(
  bytes: Buffer,
): Promise<{ text: string; placeOf: (line: number) => string | undefined }> {
  const lines = await allLines(bytes).catch((error: unknown) => {
    if (error instanceof Unreadable)
      throw new Unreadable('limit', 0, `it unpacks to more than ${MAX_FILE_BYTES / 2 ** 20} MB`, 'split it');
    const isOld = bytes.toString('hex', 0, 4) === 'd0cf11e0';
    const cause = isOld ? 'it has a password, or is in the older .doc format' : causeOf(error);
    throw new Unreadable('syntax', 0, `the file is no readable Word document: ${cause}`, 'save it as a plain .docx');
  });
  return {
    text: lines.map(({ text, isAside }) => `${text}${isAside ? ASIDE : ''}\n`).join(''),
    placeOf(line) {
      const { text = '', area } = lines[line - 1] ?? {};
      return (
        area && `${area}, in the paragraph that starts ${quote(OPENING_WORDS.exec(text.trim())?.[0].trim() ?? '')}`
      );
    },
  };
}

/** Reads what `unpackDocx` gave. */
export function readDocx(visible: Visible): void {
  for (const { 0: line, index } of visible.source.matchAll(/[^\n]+/g)) {
    if (line.endsWith(ASIDE)) visible.aside(() => visible.copy(index, index + line.length - 1));
    else {
      visible.copy(index, index + line.length);
      visible.endBlock(index + line.length);
    }
  }
  if (!visible.source) visible.remark = 'empty';
}
