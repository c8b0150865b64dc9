import { payloadOf } from '../dist/apps/authoring/payload-keys.js';
import { PREFIXES, lastSegment } from '../dist/load/vocabulary/namespaces.js';
import { builtInVocabulary } from '../dist/load/vocabulary/declarations.js';

const VALUES = {
  text: 'Text',
  texts: 'Texts',
  code: 'Text',
  terms: 'Terms',
  tags: 'Tags',
  gtins: 'GTINs',
  json: 'Object',
  textOrJson: 'Text or object',
  textsOrJson: 'Texts or objects',
  inheritance: '`true`, link or object',
  rank: 'Number',
  url: 'URL',
  boolean: '`true` or `false`',
  typed: 'Value',
};

const code = (names) => names.map((name) => `\`${name}\``).join(', ');
const named = (name, others) => code([name]) + (others.length > 0 ? ` (or ${code(others)})` : '');
const otherNames = ({ name, aliases }) => [...new Set(aliases.map(lastSegment))].filter((other) => other !== name);
const classLink = (iri) =>
  iri.startsWith(PREFIXES.brando) ? `[${lastSegment(iri)}](#${lastSegment(iri).toLowerCase()})` : lastSegment(iri);

/** The generated part of docs/vocabulary.md. `table` makes a Markdown table of a header and rows. */
export function vocabularyPage(table) {
  const vocabulary = builtInVocabulary();
  const { classes, properties } = vocabulary;

  // Properties with the same keys share a section, which has the name of the first.
  const payloads = new Map();
  const anchors = new Map();
  for (const property of properties.all) {
    const payload = payloadOf(property, vocabulary);
    if (!payload) continue;
    if (!payloads.has(payload.keys)) payloads.set(payload.keys, { ...payload, name: property.name });
    anchors.set(property, `#keys-of-${payloads.get(payload.keys).name.toLowerCase()}`);
  }

  const valueOf = (property) =>
    (property.kind === 'link' ? `Links to ${property.ranges.map(classLink).join(', ')}` : VALUES[property.kind]) +
    (anchors.has(property) ? ` ([keys](${anchors.get(property)}))` : '');

  const classSections = classes.all.map((term) => {
    const lineage = classes.lineage(term.iri).map(({ iri }) => iri);
    const rows = properties.all
      .filter(({ domains }) => domains.some((domain) => lineage.includes(domain)))
      .map((property) => [named(property.name, otherNames(property)), valueOf(property), property.comment]);
    const also = otherNames(term).length > 0 ? ` Also written ${code(otherNames(term))}.` : '';
    return `### ${term.name}\n\n${term.comment}${also}\n\n${table(['Property', 'Value', 'Meaning'], rows)}`;
  });

  const payloadSections = [...payloads.values()].map(({ name, keys, others }) => {
    const rows = keys.map((key) => [
      named(key.name, key.aliases),
      key.meaning + (key.values ? ` Takes ${code(key.values)}.` : ''),
    ]);
    return `### Keys of ${name}\n\n${table(['Key', 'Meaning'], rows)}${others ? `\n${others}\n` : ''}`;
  });

  const contents = `${classes.all.map(({ iri }) => classLink(iri)).join(' · ')}\n`;
  return ['## Classes\n', contents, ...classSections, '## Objects as values\n', ...payloadSections].join('\n');
}
