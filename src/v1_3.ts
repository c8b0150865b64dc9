export type {
  BrandoBaseNode,
  DomainDocument,
  DomainNode,
  JsonLdDocument,
  JsonLdNode,
  JsonLdType,
  Payload,
  UnknownProps,
} from './resolve/model/base.js';
export { toDomain, toJsonLd } from './resolve/model/mapping.js';
export type * from './resolve/model/types.js';
export type { BrandGraph } from './resolve/types.js';
