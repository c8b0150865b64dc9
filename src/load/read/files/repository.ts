import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import { Gate } from '../../../common/gate.js';
import { quote } from '../../../common/text.js';
import { MAX_FILE_BYTES, tooLarge } from '../source.js';

/** A hook sets these for its own repository, and they would hold for every other one too. */
const LOCAL_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

const environment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !LOCAL_VARIABLES.test(name)));

/** Asks git about one repository, and changes nothing in it. */
export class Repository {
  private batch: Batch | undefined;
  private readonly gate = new Gate(1, Infinity);

  constructor(readonly top: string) {}

  /** What git prints, or undefined where its exit status is the answer "no". */
  ask(...args: string[]): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      const options = { cwd: this.top, env: environment() };
      execFile('git', ['--literal-pathspecs', ...args], options, (error, stdout, stderr) => {
        if (!error) resolve(stdout.replace(/\n$/, ''));
        else if (error.code === 1) resolve(undefined);
        else
          reject(
            new BrandgraphError(
              'unreadable-input',
              error.code === 'ENOENT'
                ? 'reading a commit needs `git`, which is not on the PATH; install it'
                : `git cannot read the repository ${quote(this.top, 300)}: ${stderr.replace(/^fatal: /, '').trim() || causeOf(error)}`,
            ),
          );
      });
    });
  }

  /** The id of the commit that a ref names, if this clone has it. */
  async commit(ref: string): Promise<string | undefined> {
    // In two steps, since a suffix would become part of a ref such as `:/message`.
    const id = await this.ask('rev-parse', '--verify', '--quiet', ref);
    return id && /^[\da-f]+$/.test(id) ? this.ask('rev-parse', '--verify', '--quiet', `${id}^{commit}`) : undefined;
  }

  async isShallow(): Promise<boolean> {
    return (await this.ask('rev-parse', '--is-shallow-repository')) === 'true';
  }

  /** The bytes of an object. One process gives them all, since starting one for each file takes longer than the load. */
  object(name: string): Promise<Buffer> {
    return this.gate.pass(() => (this.batch ??= new Batch(this.top)).object(name));
  }

  close(): void {
    this.batch?.close();
    this.batch = undefined;
  }
}

/** `git cat-file --batch`, which answers each name with a line `ID TYPE SIZE`, the bytes and a line break. */
class Batch {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private held: Buffer = Buffer.alloc(0);
  private complaint = '';

  constructor(cwd: string) {
    this.child = spawn('git', ['cat-file', '--batch'], { cwd, env: environment() });
    this.chunks = this.child.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    this.child.stderr.on('data', (text: Buffer) => (this.complaint = text.toString().trim()));
    // Either ends the output, which `next` reports.
    for (const source of [this.child, this.child.stdin])
      source.on('error', (error: Error) => (this.complaint ||= causeOf(error)));
  }

  private async next(): Promise<Buffer> {
    const { value } = await this.chunks.next();
    if (!value) throw new Error(`git stopped${this.complaint && `: ${this.complaint}`}`);
    return value;
  }

  async object(name: string): Promise<Buffer> {
    this.child.stdin.write(`${name}\n`);
    while (!this.held.includes('\n')) this.held = Buffer.concat([this.held, await this.next()]);
    const end = this.held.indexOf('\n');
    const size = Number(this.held.toString('latin1', 0, end).split(' ')[2]);
    this.held = this.held.subarray(end + 1);
    if (Number.isNaN(size)) throw new Error(`this clone lacks the object ${name}; run \`git fetch\``);

    const parts: Buffer[] = [];
    for (let left = size + 1; left > 0;) {
      if (this.held.length === 0) this.held = await this.next();
      const part = this.held.subarray(0, left);
      if (size <= MAX_FILE_BYTES) parts.push(part);
      this.held = this.held.subarray(part.length);
      left -= part.length;
    }
    if (size > MAX_FILE_BYTES) throw tooLarge();
    return Buffer.concat(parts, size);
  }

  close(): void {
    this.child.stdin.end();
    this.child.stdout.destroy();
  }
}
