#!/usr/bin/env node
import { CommanderError } from 'commander';
import { toFailure } from './errors.js';
import { createProgram } from './program.js';
import { printFailure, watchResults } from './report.js';
import { writeFully } from './streams.js';

watchResults(process.stdout, 'standard output');
watchResults(process.stderr, 'standard error');

try {
  await createProgram().parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) printFailure(toFailure(error));
  else if (error.exitCode !== 0) process.exitCode = 2;
}

// Dawn can keep the event loop alive after its device is gone.
for (const stream of [process.stdout, process.stderr]) await writeFully(stream, '').catch(() => {});
process.exit();
