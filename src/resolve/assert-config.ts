import { BrandgraphError } from '../common/errors.js';
import type { BrandConfig } from './types.js';

export function assertConfig(config: BrandConfig, caller: string): void {
  if (!Array.isArray((config as Partial<BrandConfig> | undefined)?.vocabulary?.prohibited)) {
    throw new BrandgraphError('bad-argument', `${caller} takes the result of \`await graph.resolve(…)\` first`);
  }
}
