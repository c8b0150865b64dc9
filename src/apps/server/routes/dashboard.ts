import { readFileSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { packagePath } from '../../../common/files.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};

/** The page may load nothing from elsewhere. Inline styles are allowed, since the editor and the charts set them. */
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export function dashboardRoutes(app: FastifyInstance): void {
  const folder = packagePath('dist/public');
  for (const name of readdirSync(folder)) {
    const body = readFileSync(join(folder, name));
    const isPage = name === 'index.html';
    app.get(
      isPage ? '/' : `/assets/${name}`,
      { config: { access: 'open' }, schema: { summary: 'The dashboard', hide: !isPage } },
      (_, reply) =>
        reply
          .headers({ 'content-security-policy': POLICY, 'cache-control': 'no-cache' })
          .type(`${TYPES[extname(name)]}; charset=utf-8`)
          .send(body),
    );
  }
}
