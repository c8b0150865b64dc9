import { Tokenizer } from 'htmlparser2';
import type { Range, Visible } from './visible.js';

const words = (text: string) => new Set(text.split(' '));

const NEVER_SHOWN = words('script style');
const INLINE_CODE = words('code kbd samp');
const CODE = new Set([...NEVER_SHOWN, ...INLINE_CODE, 'pre']);
/** Each text and tag looks through the open ones. */
const MAX_CODE_DEPTH = 500;
const INLINE = words(
  'a abbr b bdi bdo big cite data del dfn em font i ins mark nobr q s small span strike strong time tt u var wbr',
);
const BLOCKS = words(
  'address article aside blockquote body button caption center dd details div dl dt figcaption figure footer h1 h2 h3 h4 h5 h6 head header hr label li main nav ol option p pre script section style summary table td th title tr ul',
);
const RUBY = words('ruby rb rt rtc rp');
/** Outlook shows what stands in such a comment. */
const CONDITIONAL = /^<!--\s*\[if\b[^\]]*\]>/i;
const SPACING = words('br img sub sup');
/** Elements that code cannot stand in, so that one which was never closed hides no more than its own paragraph. */
const ENDS_INLINE_CODE = words('p li td th dd dt h1 h2 h3 h4 h5 h6');
const SEEN_ATTRIBUTES = words(
  'alt title aria-label aria-description placeholder label heading subtitle description caption',
);
const VOID = words('area base br col embed hr img input link meta source track wbr');
const HIDING = words('template iframe');
const HIDING_STYLE = /display\s*:\s*none|visibility\s*:\s*hidden/i;
const BLOCK_STYLE = /display\s*:\s*(?:block|flex|grid|list-item|table)/i;
const SEEN_META = /(?:^|[:.])(?:title|description|alt)$/i;
const HEADING = /^h[1-6]$/;
const BUTTONS = /^(?:submit|button|reset)$/i;

/** Reads HTML in parts, as Markdown has it between its own text. */
export class HtmlReader {
  private readonly openCode: string[] = [];
  /** The outermost hidden element that is open, and those of its name within it. */
  private readonly openHidden: string[] = [];
  /** By name, the inline elements that are open, and for each whether its style puts it on a line of its own. */
  private readonly openInline = new Map<string, boolean[]>();
  private lastClosed = { name: '', end: -1 };
  private headingStart = 0;

  /** The innermost part of a ruby that is open. */
  private ruby: string | undefined;
  /** The readings of a run of rubies, which make one word as their bases do. */
  private readings: (() => void)[] | undefined;

  /** With `hasComponents`, an element that HTML does not have may stand within a sentence. */
  constructor(
    private readonly visible: Visible,
    private readonly hasComponents = false,
  ) {}

  private get isInCode(): boolean {
    return this.openCode.length > 0;
  }

  /** Reads a text as the open elements show it: as prose, as code, or not at all. */
  show(read: () => void): void {
    const { openCode } = this;
    if (!this.isInCode) this.prose(read);
    else if (!openCode.some((name) => NEVER_SHOWN.has(name))) this.visible.code(read, openCode.includes('pre'));
  }

  private prose(read: () => void): void {
    if (this.ruby === 'rp') return this.visible.aside(read);
    if (!this.ruby) this.readings = undefined;
    if (this.ruby !== 'rt' && this.ruby !== 'rtc') return read();
    if (!this.readings) {
      const readings: (() => void)[] = (this.readings = []);
      this.visible.aside(() => readings.forEach((reading) => reading()));
    }
    this.readings.push(read);
  }

  /** Reads a text as prose, also within code. */
  text(from: number, to: number): void {
    // The layout of a ruby's source is no space between its characters.
    if (to <= from || (this.ruby && /^\s*\n\s*$/.test(this.visible.source.slice(from, to)))) return;
    this.prose(() => this.visible.decode(from, to));
  }

  private comment(from: number, to: number): void {
    const { visible } = this;
    const condition = CONDITIONAL.exec(visible.source.slice(from, to))?.[0];
    // As an aside it meets no requirement, since most readers do not get it.
    if (!condition || this.isInCode) visible.comments.push([from, to]);
    else {
      const content = visible.source.slice(from + condition.length, to).replace(/<!(?:\[endif\])?\s*-->$/i, '');
      // Comments do not nest, so one that opens in here ends nothing and hides nothing.
      let at = from + condition.length;
      for (const { length } of content.split('<!--')) {
        const start = at;
        visible.aside(() => new HtmlReader(visible).read(start, start + length));
        at += length + '<!--'.length;
      }
    }
  }

  endParagraph(): void {
    this.ruby = this.readings = undefined;
    if (this.openCode.every((name) => INLINE_CODE.has(name))) this.openCode.length = 0;
  }

  private edge(name: string, at: number): void {
    if (ENDS_INLINE_CODE.has(name)) this.endParagraph();
    if (INLINE.has(name) || RUBY.has(name)) this.visible.markup(at);
    else if (INLINE_CODE.has(name)) this.visible.code(() => this.visible.markup(at));
    else if (SPACING.has(name)) this.visible.put(' ', at);
    else if (this.hasComponents && !BLOCKS.has(name)) this.visible.markup(at);
    else this.visible.endBlock(at);
  }

  open(name: string, attributes: ReadonlyMap<string, Range>, at: number, isClosed: boolean): void {
    const { visible } = this;
    const valueOf = (key: string) => visible.source.slice(...(attributes.get(key) ?? [0, 0]));
    // Links or like components with nothing between them are items of a menu.
    const isItem = name === 'a' || /^[A-Z]/.test(name);
    if (isItem && name === this.lastClosed.name && at === this.lastClosed.end) visible.endBlock(at);
    this.edge(name, at);
    for (const [key, range] of this.isInCode ? [] : attributes) {
      const isSeen =
        SEEN_ATTRIBUTES.has(key) ||
        (name === 'meta' &&
          key === 'content' &&
          SEEN_META.test(valueOf('name') || valueOf('property') || valueOf('itemprop'))) ||
        (name === 'input' && key === 'value' && BUTTONS.test(valueOf('type')));
      if (!isSeen) continue;
      visible.attributes.push(range);
      visible.aside(() => visible.decode(...range));
    }
    const isOnOwnLine = INLINE.has(name) && BLOCK_STYLE.test(valueOf('style'));
    if (isOnOwnLine) visible.put(' ', at);
    if (isClosed || VOID.has(name)) return;
    if (INLINE.has(name)) {
      if (!this.openInline.has(name)) this.openInline.set(name, []);
      this.openInline.get(name)?.push(isOnOwnLine);
    }
    if (RUBY.has(name)) this.ruby = name;
    if (HEADING.test(name)) this.headingStart = at;
    if (CODE.has(name) && this.openCode.push(name) > MAX_CODE_DEPTH) throw new RangeError('the code nests too deep');
    const hides = HIDING.has(name) || attributes.has('hidden') || HIDING_STYLE.test(valueOf('style'));
    if (hides && this.openHidden.length === 0) visible.startHidden();
    if (this.openHidden.length === 0 ? hides : this.openHidden[0] === name) this.openHidden.push(name);
  }

  close(name: string, at: number, end: number): void {
    const index = CODE.has(name) ? this.openCode.lastIndexOf(name) : -1;
    if (index >= 0) this.openCode.length = index;
    if (this.openHidden[0] === name) {
      this.openHidden.pop();
      if (this.openHidden.length === 0) this.visible.endHidden();
    }
    if (RUBY.has(name)) this.ruby = name === 'ruby' ? undefined : 'ruby';
    if (this.openInline.get(name)?.pop()) this.visible.put(' ', at);
    this.lastClosed = { name, end };
    if (HEADING.test(name)) this.visible.headings.push([this.headingStart, end]);
    this.edge(name, at);
  }

  read(from: number, to: number): void {
    const { visible } = this;
    const html = visible.source.slice(from, to);
    const nameAt = (start: number, end: number) => html.slice(start, end).toLowerCase();
    const nothing = () => undefined;
    let [tag, tagStart, attribute] = ['', 0, ''];
    let attributes = new Map<string, Range>();
    const tokenizer = new Tokenizer(
      { decodeEntities: false },
      {
        ontext: (start, end) =>
          this.isInCode
            ? this.show(() => visible.decode(from + start, from + end))
            : this.text(from + start, from + end),
        onopentagname(start, end) {
          [tag, tagStart, attributes] = [nameAt(start, end), from + start - 1, new Map<string, Range>()];
        },
        onattribname(start, end) {
          attribute = nameAt(start, end);
          attributes.set(attribute, [from + end, from + end]);
        },
        onattribdata: (start, end) => attributes.set(attribute, [from + start, from + end]),
        onopentagend: () => this.open(tag, attributes, tagStart, false),
        onselfclosingtag: () => this.open(tag, attributes, tagStart, true),
        onclosetag: (start, end) => this.close(nameAt(start, end), from + start - 2, from + end + 1),
        oncomment: (start, end) => this.comment(from + start - '<!--'.length, Math.min(to, from + end + 1)),
        oncdata: (start, end, closing) => this.show(() => visible.copy(from + start, from + end - closing)),
        onattribend: nothing,
        onattribentity: nothing,
        ondeclaration: nothing,
        onend: nothing,
        onprocessinginstruction: nothing,
        ontextentity: nothing,
      },
    );
    tokenizer.write(html);
    tokenizer.end();
  }
}
