import { execFileSync } from 'node:child_process';
import { compare, heading, row, time } from './measure.js';

const COMMANDS = [
  ['--help', 2],
  ['validate data', 7],
  ['query risk-tags data', 14],
];

heading('Whole processes');

// With this variable Node reads a certificate bundle at each start, which would flatter every ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const node =
  (...args) =>
  () =>
    execFileSync(process.execPath, args, { env });
const [bare, ...times] = await compare(
  [node('-e', '0'), ...COMMANDS.map(([command]) => node('dist/cli/main.js', ...command.split(' ')))],
  { rounds: 15 },
);
COMMANDS.forEach(([command, atMost], index) =>
  row(`\`brandgraph ${command}\``, time(times[index]), `\`node -e 0\`: ${time(bare)}`, times[index] / bare, { atMost }),
);
