import { Automation } from '../../automation/automation.js';
import type { AuditRecord, Verification } from '../../automation/types.js';
import { count, printable, toJson } from '../../common/text.js';
import { describeAction } from '../outcomes.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  readonly state: string;
  readonly rule?: string;
  readonly since?: string;
  readonly verify?: boolean;
  readonly format: 'text' | 'json';
}

export async function action(
  _: string[],
  { state, rule, since, verify, format }: Flags,
  terminal: Terminal,
): Promise<number> {
  const automation = new Automation(state, []);
  try {
    if (verify) {
      const verification = automation.verify();
      await terminal.result(format === 'json' ? toJson(verification) : describeVerification(verification));
      return verification.verified ? 0 : 1;
    }
    const records = [...automation.records({ rule, since })];
    await terminal.result(
      format === 'json'
        ? toJson({ records })
        : `${records.map(describeRecord).join('')}${count(records.length, 'record')}\n`,
    );
    return 0;
  } finally {
    await automation.close();
  }
}

function describeVerification({ verified, records, head, problem }: Verification): string {
  return verified
    ? `verified: ${count(records, 'record')}, ending in hash ${head || 'none'}\n`
    : `failed: ${problem}\n`;
}

function describeRecord({ seq, at, status, name, incident, message, actions, revision }: AuditRecord): string {
  return `${printable(`${seq} ${at} ${revision} ${status.padEnd(9)} ${name}${incident ? ' (incident)' : ''}: ${[message, ...actions.map(describeAction)].join('; ')}`)}\n`;
}
