import { append, asArray, isObject, type Json } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { aliasOf, heldUnder } from '../vocabulary/aliases.js';
import { OTHER_NAMESPACE, PREFIXES, brando, compact, lastSegment, rdf } from '../vocabulary/namespaces.js';
import { TOKEN_KINDS, type Alias, type Vocabulary } from '../vocabulary/vocabulary.js';
import type { Problem, Reporter } from './source.js';
import { LINK, link, text, type Statement } from './statement.js';
import { parsed } from './terms.js';

/** Says whether the IRI is in the publisher's other namespace, and reports it if so. */
export function noteNamespace(iri: string, offset: number, report: Reporter): boolean {
  const [written] = OTHER_NAMESPACE.exec(iri) ?? [];
  if (written) report('other-name', offset, `the namespace ${quote(written)} was read as ${quote(PREFIXES.brando)}`);
  return written !== undefined;
}

/** One file's statements with each other name replaced, and with what an object such as `tokenStyle` holds set beside it. */
export function withUsualNames(
  stated: readonly Statement[],
  iriOf: (written: string) => string,
  vocabulary: Vocabulary,
  report: Reporter,
): readonly Statement[] {
  stated.some(
    ({ predicate, value, offset, keyOffset }) =>
      noteNamespace(predicate, keyOffset, report) ||
      (predicate === rdf('type') && noteNamespace(value, offset, report)),
  );
  const aliasFor = (predicate: string) => aliasOf(iriOf(predicate), vocabulary);

  const said = new Set<string>();
  function note({ keyOffset }: Statement, written: string, meant: string): void {
    const message = `${written} was read as ${quote(compact(meant))}`;
    if (!said.has(keyOffset + message)) report('other-name', keyOffset, message);
    said.add(keyOffset + message);
  }
  return stated.flatMap((statement) => {
    const alias = aliasFor(statement.predicate);
    if (!alias || alias.relation === 'inverse') return statement;
    const name = quote(compact(alias.iri));
    if (alias.relation === 'same') {
      return alias.targets.map((target) => {
        note(statement, name, target);
        return alias.iri.startsWith(PREFIXES.brando) ? { ...statement, predicate: target } : statement;
      });
    }
    const members = asArray(parsed(statement.value)).flatMap((one) => (isObject(one) ? Object.entries(one) : []));
    const held = members.flatMap(([key, value]) => {
      const predicate = heldUnder(key, alias, vocabulary);
      if (!predicate) return [];
      note(statement, `${quote(key)} in ${name}`, predicate);
      return textsIn(value).map((item) => ({ ...statement, predicate, ...text(item), language: undefined }));
    });
    return [statement, ...held];
  });
}

function textsIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return value === null ? [] : [typeof value === 'string' ? value : JSON.stringify(value)];
}

const TOKEN_LINKS: readonly string[] = Object.values(TOKEN_KINDS).map((kind) => kind.link);

/**
 * Turns backward links round, in place. It takes all files, since any of them may give a node its class.
 * A link that cannot be turned stays as it is, for the checks to report.
 */
export function turnLinks(statements: Statement[], vocabulary: Vocabulary, problems: Problem[]): void {
  const { classes, properties } = vocabulary;
  const backward = statements.filter(
    (one) => one.datatype === LINK && aliasOf(one.predicate, vocabulary)?.relation === 'inverse',
  );
  if (backward.length === 0) return;

  const ends = new Set(backward.flatMap(({ subject, value }) => [subject, value]));
  const about = new Map<string, Statement[]>();
  for (const one of statements) if (ends.has(one.subject)) append(about, one.subject, one);
  const isA = (id: string, wanted: string | undefined) =>
    about
      .get(id)
      ?.some(
        ({ predicate, value }) => predicate === rdf('type') && classes.lineage(value).some(({ iri }) => iri === wanted),
      );
  const users = new Map<string, string[]>();
  for (const one of statements) if (TOKEN_LINKS.includes(one.predicate)) append(users, one.value, one.subject);
  for (const one of backward) if (isA(one.value, brando('Context'))) append(users, one.subject, one.value);
  /** A context's token may name its brand. That does not make it the voice everywhere, if the brand has one. */
  const onlyNamesOwner = ({ subject, value }: Statement, forward: string) =>
    TOKEN_LINKS.includes(forward) &&
    !isA(value, brando('Context')) &&
    users.get(subject)?.some((user) => user !== value) &&
    !users.get(subject)?.includes(value) &&
    about.get(value)?.some(({ predicate }) => predicate === forward);

  const [replaced, turned] = [new Set<Statement>(), [] as Statement[]];
  for (const one of backward) {
    const { iri, targets } = aliasOf(one.predicate, vocabulary) as Alias;
    const { subject, value, file, keyOffset: offset } = one;
    const forwards = targets.filter(
      (target) => targets.length === 1 || isA(subject, properties.get(target)?.ranges[0]),
    );
    for (const forward of about.has(value) ? forwards : []) {
      const [name, from, usual] = [compact(iri), lastSegment(value), compact(forward)].map((part) => quote(part));
      const isIdle = onlyNamesOwner(one, forward);
      const message = isIdle
        ? `${name} was not read as ${usual} of ${from}, which has its own; the token holds where it is linked`
        : `${name} was read as ${usual} of ${from}`;
      problems.push({ code: 'other-name', file, offset, message });
      if (!isIdle) turned.push({ ...one, subject: value, predicate: forward, ...link(subject) });
      if (iri.startsWith(PREFIXES.brando)) replaced.add(one);
    }
  }
  // They come last, so that a node keeps the place where it is described and the order of its own links.
  const kept = statements.filter((one) => !replaced.has(one));
  statements.length = 0;
  for (const list of [kept, turned]) for (const one of list) statements.push(one);
}
