import { BrandgraphError } from '../../common/errors.js';
import { BOM } from '../../common/text.js';

/** What `--bom` puts before the output. */
export function markFor({ bom, format }: { readonly bom?: boolean; readonly format: string }): string {
  if (bom && format !== 'csv') throw new BrandgraphError('bad-argument', '--bom goes with --format csv');
  return bom ? BOM : '';
}
