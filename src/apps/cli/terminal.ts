import { writeWhole } from '../../common/files.js';
import { coloured, plain, type Paint } from '../../common/paint.js';
import { printable } from '../../common/text.js';

export interface Stream {
  write(text: string | Uint8Array): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export interface Streams {
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** Late, since opening it takes time. Without it, nothing counts as piped in. */
  readonly stdin?: () => NodeJS.ReadStream & { readonly fd: number };
}

/** Where a command's results, messages and progress go. Colour and progress are for terminals only. */
export class Terminal {
  private showsProgress = false;
  readonly paint: Paint;
  /** The warnings that have been given. */
  readonly warnings = new Set<string>();

  constructor(
    readonly streams: Streams,
    private readonly output?: string,
  ) {
    this.paint = streams.stdout.isTTY && output === undefined && !process.env.NO_COLOR ? coloured : plain;
  }

  readonly progress = (step: string): void => {
    const { stderr } = this.streams;
    if (!stderr.isTTY) return;
    stderr.write(`\r\x1b[K${printable(step).slice(0, (stderr.columns || 80) - 2)}…`);
    this.showsProgress = true;
  };

  clearProgress(): void {
    if (this.showsProgress) this.streams.stderr.write('\r\x1b[K');
    this.showsProgress = false;
  }

  async result(text: string | Uint8Array): Promise<void> {
    this.clearProgress();
    if (this.output === undefined || this.output === '-') this.streams.stdout.write(text);
    else await writeWhole(this.output, text);
  }

  readonly warn = (text: string): void => {
    this.warnings.add(text);
    this.message(`warning: ${text}`);
  };

  message(text: string): void {
    this.clearProgress();
    // GitHub Actions takes `##[` anywhere in a line for the start of a command.
    this.streams.stderr.write(`brandgraph: ${printable(text).replaceAll('##[', '## [')}\n`);
  }
}
