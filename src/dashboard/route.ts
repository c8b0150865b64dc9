type Fields = Readonly<Record<string, string>>;

export function link(page: string, fields: Fields = {}): string {
  const search = new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== '')).toString();
  return `#/${page}${search && `?${search}`}`;
}

export function currentRoute(): { page: string; fields: Fields } {
  const [, page = '', search = ''] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page: page || 'overview', fields: Object.fromEntries(new URLSearchParams(search)) };
}

/** Puts a page's state in the address, without opening the page again. */
export function remember(page: string, fields: Fields): void {
  history.replaceState(null, '', link(page, fields));
}
