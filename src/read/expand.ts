import jsonld from 'jsonld';
import { causeOf } from '../common/errors.js';
import { rdf, xsd } from '../vocabulary/namespaces.js';
import { JSONLD_OPTIONS } from './context.js';
import type { Place, Repaired } from './repair.js';
import { Unreadable, type Report, type SourceFile } from './source.js';
import { LINK, link, type Statement, type Value } from './statement.js';

interface Expanded {
  '@id'?: string | null;
  '@index'?: string;
  '@type'?: string | string[];
  '@value'?: string | boolean;
  '@language'?: string;
  '@list'?: Expanded[];
  '@graph'?: Expanded[];
  '@reverse'?: Record<string, Expanded[]>;
}

/** What `jsonld` says when it leaves out something that holds a value. */
const LOSSES = new Set([
  'free-floating scalar',
  'invalid property',
  'object with only @value',
  'object with only @list',
  'reserved @id value',
]);

/**
 * Expands with `jsonld`, then lists the triples here: `jsonld.toRDF` keeps neither positions nor order, rounds small
 * numbers to 0, and takes time quadratic in the values of one property.
 */
export async function expand({ nodes, places }: Repaired, file: SourceFile, report: Report): Promise<Statement[]> {
  const statements: Statement[] = [];
  let blanks = 0;
  const newBlank = () => `_: ${(blanks += 1)}`;

  function state(
    subject: string,
    predicate: string,
    { value, datatype, language }: Value,
    { offset, keyOffset }: Place,
  ) {
    statements.push({ subject, predicate, value, datatype, language, file, offset, keyOffset });
  }

  function addValue(subject: string, predicate: string, item: Expanded, place: Place): void {
    if (item['@value'] !== undefined) {
      const language = item['@language'];
      const implied = language ? rdf('langString') : xsd(typeof item['@value'] === 'boolean' ? 'boolean' : 'string');
      state(
        subject,
        predicate,
        { value: String(item['@value']), datatype: (item['@type'] as string | undefined) ?? implied, language },
        place,
      );
    } else if (item['@list']) {
      let [previous, via] = [subject, predicate];
      for (const member of item['@list']) {
        const cell = newBlank();
        state(previous, via, link(cell), place);
        addValue(cell, rdf('first'), member, place);
        [previous, via] = [cell, rdf('rest')];
      }
      state(previous, via, link(rdf('nil')), place);
    } else {
      const id = item['@id'] ?? newBlank();
      state(subject, predicate, { value: id, datatype: LINK }, place);
      addNode(id, item, place.offset);
    }
  }

  function addNode(id: string, node: Expanded, outerOffset: number): void {
    const own = places[Number(node['@index'])];
    const offset = own?.offset ?? outerOffset;
    const placeOf = (key: string, index: number): Place => {
      const known = own?.values.get(key);
      return known?.[index] ?? known?.[0] ?? { offset, keyOffset: offset };
    };
    for (const key of new Set([...(own?.values.keys() ?? []), ...Object.keys(node)])) {
      const values = (node as Record<string, unknown[] | undefined>)[key];
      if (key === '@type')
        values?.forEach((type, index) => state(id, rdf('type'), link(type as string), placeOf(key, index)));
      else if (!key.startsWith('@'))
        values?.forEach((item, index) => addValue(id, key, item as Expanded, placeOf(key, index)));
    }
    for (const [key, subjects] of Object.entries(node['@reverse'] ?? {})) {
      subjects.forEach((subject, index) => {
        const subjectId = subject['@id'] ?? newBlank();
        state(subjectId, key, link(id), placeOf(key, index));
        addNode(subjectId, subject, offset);
      });
    }
    for (const member of node['@graph'] ?? []) addNode(member['@id'] ?? newBlank(), member, offset);
  }

  let expanded: Expanded[];
  try {
    expanded = (await jsonld.expand(nodes, {
      ...JSONLD_OPTIONS,
      eventHandler({ event }) {
        if (LOSSES.has(event.code))
          report('dropped-value', 0, `JSON-LD expansion left something out: ${event.message}`);
      },
    })) as Expanded[];
  } catch (error) {
    throw new Unreadable(
      'bad-context',
      0,
      `the file is not valid JSON-LD: ${causeOf(error).replace(/^Invalid JSON-LD syntax; |\.$/g, '')}`,
    );
  }
  for (const node of expanded) addNode(node['@id'] ?? newBlank(), node, 0);
  return statements;
}
