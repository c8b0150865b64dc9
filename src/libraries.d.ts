// The parts of our dependencies that their published types lack.

declare module 'jsonld' {
  export interface TermDefinition {
    '@id'?: string | null;
    '@type'?: string;
    '@container'?: string[];
    '@context'?: unknown;
    _prefix?: boolean;
  }
  export interface ActiveContext {
    '@vocab'?: string;
    mappings: Map<string, TermDefinition | null>;
  }
  export interface Options {
    base: string;
    documentLoader: (url: string) => Promise<never>;
    eventHandler?: (handled: { event: { code: string; level: string; message: string } }) => void;
  }
  const jsonld: {
    expand(document: unknown, options: Options): Promise<unknown[]>;
    processContext(active: ActiveContext | null, local: unknown, options: Options): Promise<ActiveContext>;
  };
  export default jsonld;
}

declare module 'jsonld/lib/context.js' {
  import type { ActiveContext, Options } from 'jsonld';
  const context: {
    expandIri(
      active: ActiveContext,
      value: string,
      relativeTo: { vocab?: boolean; base?: boolean },
      options: Options,
    ): string | null;
    isKeyword(value: string): boolean;
  };
  export default context;
}
