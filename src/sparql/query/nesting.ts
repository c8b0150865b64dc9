import { BrandgraphError } from '../../common/errors.js';

const MAX_DEPTH = 64;

/** Matches brackets, and also the escapes, comments, IRIs and strings inside which a bracket does not count. */
const TOKENS = /[{([\])}]|\\.|#[^\r\n]*|<[^\s<>"{}|^`\\]*>|("""|'''|"|')(?:\\[^]|[^\\])*?(?:\1|\\?$)/g;

/** A few thousand `{` take the parser minutes, and no timeout can stop it. */
export function assertShallow(query: string): void {
  let depth = 0;
  for (const [token] of query.matchAll(TOKENS)) {
    if ('})]'.includes(token)) depth -= 1;
    else if ('{(['.includes(token) && (depth += 1) > MAX_DEPTH)
      throw new BrandgraphError('bad-query', `the query nests brackets more than ${MAX_DEPTH} deep; flatten it`);
  }
}
