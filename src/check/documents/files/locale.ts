import type { Visible } from '../visible.js';

// What the readers of locale files share.

/** In a file that does not parse, nothing tells a name from prose. So all of it is searched, and none is rewritten. */
export function readWhole(visible: Visible, escape: RegExp, unescape: (written: string) => string): void {
  visible.names.push([0, visible.source.length]);
  visible.decode(0, visible.source.length, escape, unescape);
  visible.remark = 'unparsed';
}

/** Notes the directives in a comment that starts with `#`. They are written as in HTML. */
export function noteDirectives(visible: Visible, comment: string, at: number): void {
  for (const { 0: written, index } of comment.matchAll(/<!--.{0,2000}?-->/g))
    visible.comments.push([at + index, at + index + written.length]);
}
