#!/usr/bin/env node
import { CommanderError } from 'commander';
import { toFailure } from './errors.js';
import { createProgram } from './program.js';
import { printFailure } from './report.js';

// The reader of a pipe may leave early, as `head` does.
process.stdout.on('error', () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else printFailure(toFailure(error));
}

// Dawn can keep the event loop alive after its device is gone.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
