import { Command, CommanderError } from 'commander';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { version } from '../../common/version.js';
import { COMMANDS } from './commands.js';
import { config } from './options.js';
import { Terminal, type Streams } from './terminal.js';

/** Exit status 0: done. 1: findings. 2: could not do the job, said in one line. */
export async function run(argv: readonly string[], streams: Streams): Promise<number> {
  let terminal = new Terminal(streams);
  let status = 0;
  const program = new Command('brandgraph')
    .description(
      'Load, validate, query and apply Brando brand graphs. A path is a file, a folder, or - for standard input.',
    )
    .version(version())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      outputError: (text) =>
        terminal.message(
          text
            .replace(/^error: /, '')
            .replace(/\s*\n\s*/g, ' ')
            .trim(),
        ),
    });

  for (const { usage, description, options, project = [], load } of COMMANDS) {
    const command = program.command(usage).description(description);
    for (const option of [...options(), ...(project ? config() : [])]) command.addOption(option);
    command.action(async () => {
      const given = command.opts<{ output?: string }>();
      terminal = new Terminal(streams, given.output);
      const [args, flags] = project
        ? await (await import('./project.js')).withProject(command, project, terminal)
        : [command.args, given];
      status = await (await load()).action(args, flags as never, terminal);
    });
  }

  try {
    await program.parseAsync(argv, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (process.env.BRANDGRAPH_DEBUG) throw error;
    terminal.message(
      error instanceof BrandgraphError
        ? error.message
        : `internal error: ${causeOf(error)}; set BRANDGRAPH_DEBUG=1 for the stack trace`,
    );
    return 2;
  }
}
