import type { ActiveContext } from 'jsonld';
import { isAbsolute } from '../../vocabulary/namespaces.js';
import type { SourceFile } from '../source.js';
import type { Namespace } from './ids.js';

/** What a JSON-LD or Turtle file declares, for the tables that are loaded with it. */
export function namespacesOf(
  { name: file, text }: SourceFile,
  contexts: Iterable<ActiveContext>,
  turtlePrefixes?: ReadonlyMap<string, string>,
): Namespace[] {
  const declared: (readonly [string, string | null | undefined])[] = [...(turtlePrefixes ?? [])];
  if (turtlePrefixes) declared.push(['@base', /^[ \t]*@?base\s+<([^>]*)>/im.exec(text)?.[1]]);
  for (const active of contexts) {
    declared.push(['@base', active['@base']]);
    for (const [prefix, definition] of active.mappings) declared.push([prefix, definition?.['@id']]);
  }
  return declared.flatMap(([prefix, iri]) => (iri && isAbsolute(iri) ? { prefix, iri, file } : []));
}
