export type { DomainDocument, DomainNode, JsonLdDocument, JsonLdNode, Payload } from './model/base.js';
export { toDomain, toJsonLd } from './model/mapping.js';
export type * from './model/types.js';
export type { BrandGraph } from './runtime/types.js';
