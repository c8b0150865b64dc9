import { dirname } from 'node:path';
import { append, lazy, unique } from '../../../common/collections.js';
import { BASE, escapeIri, idToIri, isAbsolute, usualIri } from '../../vocabulary/namespaces.js';
import { LINK, type Statement } from '../statement.js';

/** A prefix that a file declares, or with the prefix `@base` its base. */
export interface Namespace {
  readonly prefix: string;
  readonly iri: string;
  readonly file: string;
}

/** A table has no `@context`, so its ids mean what they do in the files that are loaded with it. */
export class Ids {
  private readonly byPrefix = new Map<string, Namespace[]>();
  /** The ids that the other files describe or link to, each with the folders that do. */
  private readonly known: () => Map<string, Set<string>>;

  private readonly byLooseId = lazy(() => new Map([...this.known().keys()].map((iri) => [loosely(iri), iri])));

  constructor(namespaces: readonly Namespace[], statements: readonly Statement[]) {
    const seen = new Set<string>();
    for (const namespace of namespaces) {
      const { prefix, iri, file } = namespace;
      const key = `${prefix} ${iri} ${dirname(file)}`;
      if (seen.has(key) || (prefix === '@base' && iri === BASE)) continue;
      seen.add(key);
      append(this.byPrefix, prefix, namespace);
    }
    const stated = [...statements];
    this.known = lazy(() => {
      const known = new Map<string, Set<string>>();
      for (const { subject, value, datatype, file } of stated)
        for (const id of datatype === LINK ? [subject, value] : [subject])
          known.set(id, (known.get(id) ?? new Set<string>()).add(dirname(file.name)));
      return known;
    });
  }

  isKnown(written: string, table: string): boolean {
    return this.meanings(written, table).some((iri) => this.known().has(iri));
  }

  /** The known id that an unknown one differs from only as hurried typing or autocorrection would have it. */
  twinOf(iri: string): string | undefined {
    return this.known().has(iri) ? undefined : this.byLooseId().get(loosely(iri));
  }

  /** One IRI, or several where the files leave it open. Known nodes come before new ones, and then the nearest files. */
  meanings(written: string, table: string): [string, ...string[]] {
    const asWritten = this.expanded(written, table);
    const composed = written.normalize();
    return composed === written || this.known().has(asWritten[0]) ? asWritten : this.expanded(composed, table);
  }

  private expanded(written: string, table: string): [string, ...string[]] {
    const id = written.replace(/^<(.*)>$/, '$1');
    if (id.startsWith('_:')) return [id];
    const [, prefix = '@base', rest = id] = /^([\w.-]*):(?!\/\/)(.*)/s.exec(id) ?? [];
    const plain = idToIri(id);
    const declared = prefix === '@base' && isAbsolute(id) ? undefined : this.byPrefix.get(prefix);
    if (!declared) return [plain];

    const folder = dirname(table);
    const expand = ({ iri }: Namespace) =>
      escapeIri(usualIri(prefix === '@base' ? againstBase(escapeIri(id), iri) : iri + rest.trimStart()));
    const known = unique([...declared.map(expand), plain]).filter((iri) => this.known().has(iri));
    const choices = [
      known.filter((iri) => this.known().get(iri)?.has(folder)),
      known,
      declared.filter(({ file }) => dirname(file) === folder).map(expand),
      declared.map(expand),
    ];
    return unique(choices.find(({ length }) => length > 0) ?? []) as [string, ...string[]];
  }
}

const loosely = (iri: string) => iri.normalize('NFKC').toLowerCase().replace(/[./]$/, '');

function againstBase(id: string, base: string): string {
  if (base.endsWith('/') && !/^[./]/.test(id)) return base + id;
  if (!URL.canParse(id, base)) return base + id;
  // `URL` encodes the letters that an IRI keeps.
  return new URL(id, base).href.replace(/(?:%[89A-F][\dA-F])+/g, (bytes) =>
    id.includes(bytes) ? bytes : Buffer.from(bytes.replaceAll('%', ''), 'hex').toString(),
  );
}
