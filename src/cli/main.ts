#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { registerCommands } from './commands.js';
import { EXIT_CODE_HELP, toFailure } from './errors.js';
import { printFailure } from './report.js';

const program = new Command('apatch')
  .description('Smooth surfaces from coarse meshes.')
  .version(manifest.version)
  .addHelpText('after', EXIT_CODE_HELP)
  .configureOutput({
    outputError: (text) =>
      printFailure({
        code: 'invalid-option',
        message: text
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' '),
      }),
  })
  .exitOverride();
registerCommands(program);

// The reader of a pipe may leave early, as `head` does.
process.stdout.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else printFailure(toFailure(error));
}

// Dawn can keep the event loop alive after its device is gone.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
