const FLUSH_MS = 50;

/** JSON lines, written a batch at a time, since a write for each request would cost more than the request. */
export class Log {
  private lines: string[] = [];

  constructor(private readonly stream: { write(text: string): unknown }) {}

  write(entry: object): void {
    if (this.lines.push(`{"time":"${new Date().toISOString()}",${JSON.stringify(entry).slice(1)}\n`) === 1)
      setTimeout(() => this.flush(), FLUSH_MS).unref();
  }

  flush(): void {
    if (this.lines.length > 0) this.stream.write(this.lines.join(''));
    this.lines = [];
  }
}
