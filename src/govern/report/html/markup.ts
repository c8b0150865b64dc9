/** Text that is HTML already. The private field keeps a plain object from passing for it. */
class Html {
  readonly #markup: string;

  constructor(markup: string) {
    this.#markup = markup;
  }

  toString(): string {
    return this.#markup;
  }
}
export type { Html };

/** `false`, `null` and `undefined` give nothing, so that `condition && html` works. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.toString();
  if (Array.isArray(content)) return content.map(toMarkup).join('');
  if (content === false || content === null || content === undefined) return '';
  return (content as string | number).toString().replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** The one way to make HTML. Every value is escaped, for use between tags or in a quoted attribute. */
export function html(strings: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(strings.map((text, index) => text + toMarkup(values[index])).join(''));
}

/** For our own stylesheet only, which escaping would break. */
export function styleElement(css: string): Html {
  return new Html(`<style>${css.replaceAll('</', '<\\/')}</style>`);
}
