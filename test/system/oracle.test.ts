import { expect, test } from 'vitest';
import { allEdits, judge } from '../govern/analysis/oracle.js';

/** `ORACLE` is a regular expression for the edits to make, by the name that starts each fault's line: `^Policy/`. */
const edits = allEdits().filter(({ name }) => new RegExp(process.env.ORACLE ?? '').test(name));

test.each([...new Set(edits.map(({ world }) => world.name))])(
  'no edit of %s is a change without an entry, or a loss that exits 0',
  async (name) => {
    const { faults } = await judge(edits.filter(({ world }) => world.name === name));
    if (faults.length > 0) expect.fail(`${faults.length} faults:\n${faults.join('\n')}`);
  },
  600_000,
);
