import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkDigit } from '../dist/rules/scope/gtins.js';
import { workbook } from '../test/load/read/workbook.js';
import { count, figure, heading, job, row, scaled, scratch, time } from './measure.js';

heading('A catalogue in a spreadsheet');

const ROWS = scaled(50_000);
const CATEGORIES = 20;
const brand = join(scratch(), 'catalogue-brand.json');
const categories = Array.from({ length: CATEGORIES }, (_, index) => `range-${index}`);
writeFileSync(brand, JSON.stringify({ '@id': 'acme', '@type': 'Brand', name: 'Acme', hasProductCategory: categories }));

function catalogue(size, format) {
  const rows = [['id', 'type', 'Applies to GTIN']];
  for (let index = 0; index < size; index += 1) {
    const body = 400_638_100_001 + index;
    rows.push([categories[index % CATEGORIES], 'BrandedCategory', body * 10 + checkDigit(`0${body}0`)]);
  }
  const file = join(scratch(), `catalogue-${size}.${format}`);
  writeFileSync(file, format === 'csv' ? rows.join('\n') : workbook(rows));
  return job('table', brand, file, String(rows.at(-1)[2]));
}

const megabytes = (value) => `${figure(value)} MB`;
for (const format of ['csv', 'xlsx']) {
  const [small, large] = [await catalogue(ROWS, format), await catalogue(10 * ROWS, format)];
  for (const [what, key, shown] of [
    ['Load', 'load', time],
    ['Validate', 'validate', time],
    ['Memory held', 'held', megabytes],
    ['Peak memory', 'peak', megabytes],
  ]) {
    const name = `${what}, ${count(10 * ROWS)} rows of ${format.toUpperCase()}`;
    row(name, shown(large[key]), `${count(ROWS)} rows: ${shown(small[key])}`, large[key] / small[key], { atMost: 12 });
  }
}
