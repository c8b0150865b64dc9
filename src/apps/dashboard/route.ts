import type { Content } from '../../govern/report/html/markup.js';
import { nodeLink, nodeLinks } from '../../govern/report/html/parts.js';
import type { NameOf } from '../../govern/report/html/rows.js';

type RouteFields = Readonly<Record<string, string>>;

export function link(page: string, fields: RouteFields = {}): string {
  const search = new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== '')).toString();
  return `#/${page}${search && `?${search}`}`;
}

const LINKING = { limit: Infinity, link };

/** A name, or a list of them, that leads to the node's page. */
export const named = (id: string, name: Content) => nodeLink(LINKING, id, name);
export const listed = (ids: readonly string[], nameOf: NameOf) => nodeLinks(LINKING, ids, nameOf);

export function currentRoute(): { page: string; fields: RouteFields } {
  const [, page = '', search = ''] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page: page || 'overview', fields: Object.fromEntries(new URLSearchParams(search)) };
}

/** Puts a page's state in the address, without opening the page again. */
export function remember(page: string, fields: RouteFields): void {
  history.replaceState(null, '', link(page, fields));
}
