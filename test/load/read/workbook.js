import { strToU8, zipSync } from 'fflate';

const relation = (type, target, id = 'r1') => `<Relationship Id="${id}" Type="x/${type}" Target="${target}"/>`;
const relations = (...all) => `<Relationships>${all.join('')}</Relationships>`;
const cell = (value) =>
  typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;

/** The least that is an .xlsx file. A row is a list of values, or its own XML. */
export function workbook(rows, styles) {
  const data = rows.map((row) => (Array.isArray(row) ? `<row>${row.map(cell).join('')}</row>` : row)).join('');
  const parts = {
    'xl/sheet.xml': `<worksheet><sheetData>${data}</sheetData></worksheet>`,
    '_rels/.rels': relations(relation('officeDocument', 'xl/workbook.xml')),
    'xl/_rels/workbook.xml.rels': relations(
      relation('worksheet', '/xl/sheet.xml'),
      styles && relation('styles', 'styles.xml', 'r2'),
    ),
    ...(styles && { 'xl/styles.xml': `<styleSheet>${styles}</styleSheet>` }),
    'xl/workbook.xml': '<workbook><sheets><sheet name="Sheet1" r:id="r1"/></sheets></workbook>',
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])), { level: 1 }),
  );
}
