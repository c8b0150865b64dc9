// Evaluates rules in a process of its own, and prints each acknowledgement. Each line of input is a job.
// It takes rules that are already derived, so that it starts in a fraction of the time that loading a graph takes.
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Automation } from '../../../dist/govern/automation/automation.js';

writeSync(1, '"ready"\n');
for await (const line of createInterface({ input: process.stdin })) {
  const { state, rules, label, forever } = JSON.parse(line);
  const automation = new Automation(state, []);
  for (let round = 0; round === 0 || forever; round += 1) {
    const revision = `${label}-${round}`;
    const outcomes = await automation.run(rules, revision, { signals: { metrics: { complaints: round % 2 ? 0 : 9 } } });
    writeSync(1, `${JSON.stringify(outcomes.map(({ rule, status }) => `${revision} ${rule} ${status}`))}\n`);
  }
  await automation.close();
}
