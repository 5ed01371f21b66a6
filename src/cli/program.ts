/// <reference types="vite/types/importMeta.d.ts" />
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { EXIT_CODE_HELP } from './errors.js';
import { printFailure, printText } from './report.js';

const modules = import.meta.glob<{ register?(program: Command): void }>('./commands/*.ts', { eager: true });

function outputError(text: string): void {
  const message = text.replace(/^error: /, '').trim();
  printFailure({ code: 'invalid-option', message: message.replaceAll('\n', ' ') });
}

/** Each module in `commands` that exports `register` is a command. The help lists the everyday ones first. */
export function createProgram(): Command {
  const program = new Command('apatch')
    .description('Smooth surfaces from coarse meshes and from equations.')
    .version(manifest.version)
    .addHelpText('after', EXIT_CODE_HELP)
    .configureOutput({ outputError, writeOut: printText })
    .exitOverride();
  const paths = new Set(['./commands/smooth.ts', './commands/inspect.ts', ...Object.keys(modules)]);
  for (const path of paths) modules[path].register?.(program);
  return program;
}
