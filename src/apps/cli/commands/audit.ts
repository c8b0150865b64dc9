import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Automation } from '../../../govern/automation/automation.js';
import type { AuditRecord, Verification } from '../../../govern/automation/types.js';
import { writeWhole } from '../../../common/files.js';
import { count, printable, toJson } from '../../../common/text.js';
import { describeAction } from '../outcomes.js';
import type { Stream, Terminal } from '../terminal.js';

interface AuditFlags {
  readonly state: string;
  readonly rule?: string;
  readonly since?: string;
  readonly verify?: boolean;
  readonly format: 'text' | 'json';
  readonly output?: string;
}

const CHUNK = 2 ** 16;

export async function action(
  _: string[],
  { state, rule, since, verify, format, output = '-' }: AuditFlags,
  terminal: Terminal,
): Promise<number> {
  const automation = new Automation(state, []);
  try {
    if (verify) {
      const verification = automation.verify();
      await terminal.result(format === 'json' ? toJson(verification) : describeVerification(verification));
      return verification.verified ? 0 : 1;
    }
    const chunks = inChunks((format === 'json' ? asJson : asText)(automation.records({ rule, since })));
    await (output === '-' ? print(chunks, terminal.streams.stdout) : writeWhole(output, chunks));
    return 0;
  } finally {
    await automation.close();
  }
}

function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    if ((chunk += piece).length < CHUNK) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

/** A log can be larger than memory, so it is written only as fast as it is read. */
async function print(chunks: Iterable<string>, stream: Stream): Promise<void> {
  for (const chunk of chunks)
    await (stream.write(chunk) === false && stream instanceof EventEmitter ? once(stream, 'drain') : setImmediate());
}

function* asText(records: Iterable<AuditRecord>): Generator<string> {
  let total = 0;
  for (const record of records) {
    total += 1;
    yield describeRecord(record);
  }
  yield `${count(total, 'record')}\n`;
}

/** What `toJson({ records })` gives, a record at a time. */
function* asJson(records: Iterable<AuditRecord>): Generator<string> {
  let separator = '';
  yield '{\n  "records": [';
  for (const record of records) {
    yield separator + `\n${JSON.stringify(record, null, 2)}`.replaceAll('\n', '\n    ');
    separator = ',';
  }
  yield `${separator && '\n  '}]\n}\n`;
}

function describeVerification({ verified, records, head, problem }: Verification): string {
  return verified
    ? `verified: ${count(records, 'record')}, ending in hash ${head || 'none'}\n`
    : `failed: ${problem}\n`;
}

function describeRecord({ seq, at, status, name, incident, message, actions, revision }: AuditRecord): string {
  return `${printable(`${seq} ${at} ${revision} ${status.padEnd(9)} ${name}${incident ? ' (incident)' : ''}: ${[message, ...actions.map(describeAction)].join('; ')}`)}\n`;
}
