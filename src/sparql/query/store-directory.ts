import { groupBy } from '../../common/collections.js';
import { stringLiteral } from '../store/sparql-text.js';
import { select, type Store } from '../store/store.js';
import { escapeIri } from '../../load/vocabulary/namespaces.js';
import { Directory, type ListedNode, type Stored } from './directory.js';
import { PROLOGUE } from './parse.js';
import { storedTaxonomy } from '../../load/derive/taxonomy-triples.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

const iri = (id: string) => `<${escapeIri(id)}>`;

/** Finds nodes in a store, whichever store it is. */
export class StoreDirectory extends Directory {
  constructor(private readonly store: Store) {
    super();
  }

  private async stored(pattern: string): Promise<Stored[]> {
    const rows = await select(this.store, `${PROLOGUE}SELECT ?node ?json WHERE { ${pattern} . ?node bg:json ?json }`);
    const byId = new Map(rows.map(({ node, json }) => [node?.value, JSON.parse(json?.value ?? '') as Stored]));
    return [...byId.values()].sort((a, b) => a.order - b.order);
  }

  protected async listed(classIri: string): Promise<ListedNode[]> {
    const rows = await select(
      this.store,
      `${PROLOGUE}SELECT ?node ?label ?name WHERE { ?node bg:class ${iri(classIri)} ; bg:label ?label ; bg:name ?name }`,
    );
    return [...groupBy(rows, ({ node }) => node?.value ?? '')].map(([id, own]) => ({
      id,
      label: own[0]?.label?.value ?? '',
      names: own.map(({ name }) => name?.value ?? ''),
    }));
  }

  linked(brand: string, property: string): Promise<Stored[]> {
    return this.stored(`${iri(brand)} ${iri(property)} ?node`);
  }

  reachedBy(brand: string): Promise<Stored[]> {
    return this.stored(`${iri(brand)} bg:reaches ?node`);
  }

  loose(): Promise<Stored[]> {
    return this.stored('?policy bg:loose true ; bg:reaches ?node');
  }

  ofClass(classIri: string): Promise<Stored[]> {
    return this.stored(`?node bg:class ${iri(classIri)}`);
  }

  protected async readTaxonomy(): Promise<Taxonomy> {
    const rows = await select(this.store, `${PROLOGUE}SELECT ?json WHERE { ?part bg:taxonomyJson ?json }`);
    return storedTaxonomy(rows.map(({ json }) => json?.value ?? ''));
  }

  protected called(key: string): Promise<Stored[]> {
    return this.stored(`?node bg:name ${stringLiteral(key)}`);
  }
}
