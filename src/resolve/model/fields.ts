import { lazy } from '../../common/collections.js';
import { schema } from '../../load/vocabulary/namespaces.js';
import { builtInVocabulary } from '../../load/vocabulary/declarations.js';
import type { ValueKind } from '../../load/vocabulary/vocabulary.js';

/** A property as the domain model has it. */
export interface Field {
  readonly name: string;
  readonly iri: string;
  readonly kind: ValueKind;
  readonly domains: readonly string[];
}

/** A link is named for what it leads to. Every other field has its property's name. */
const LINK_NAMES: Record<string, string> = {
  hasContext: 'contexts',
  usesVerbal: 'verbals',
  usesVisual: 'visuals',
  usesAudio: 'audios',
  hasPolicy: 'policies',
  hasProductCategory: 'categories',
  hasCampaign: 'campaigns',
  hasAutomationRule: 'automationRules',
};

export const fields = lazy(() => {
  const all: Field[] = [
    ...['name', 'description'].map((name) => ({ name, iri: schema(name), kind: 'text' as const, domains: [] })),
    ...builtInVocabulary().properties.all.map(({ name, iri, kind, domains }) => ({
      name: LINK_NAMES[name] ?? name,
      iri,
      kind,
      domains,
    })),
  ];
  return {
    all,
    byName: new Map(all.map((field) => [field.name, field])),
    byIri: new Map(all.map((field) => [field.iri, field])),
  };
});
