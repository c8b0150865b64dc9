import type { Severity } from '../common/codes.js';
import type { Value } from '../load/read/statement.js';
import type { ShaclPath } from './own/paths.js';

/** One `sh:ValidationResult`. A blank node is its IRI under `BLANK`. */
export interface ShaclResult {
  readonly focus: Value;
  readonly path: ShaclPath | undefined;
  readonly value: Value | undefined;
  readonly severity: Severity;
  /** As the shape has it, which may be none of SHACL's three. */
  readonly severityIri: string;
  readonly shape: string;
  readonly component: string;
  /** The value of `sh:sparql`. */
  readonly constraint?: string | undefined;
  readonly message: string | undefined;
  /** For `sh:or`, the results of each alternative. */
  readonly alternatives?: readonly (readonly ShaclResult[])[] | undefined;
  /** The shape's `bg:code` and its `sh:targetSubjectsOf`. */
  readonly code: string | undefined;
  readonly target: string | undefined;
  readonly builtIn: boolean;
}
