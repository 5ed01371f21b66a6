/// <reference types="vite/types/importMeta.d.ts" />
import type { Command } from 'commander';

const modules = import.meta.glob<{ register?(program: Command): void }>('./commands/*.ts', { eager: true });

/** Each module of the folder that exports `register` is a command. The help lists the everyday ones first. */
export function registerCommands(program: Command): void {
  const paths = new Set(['./commands/smooth.ts', './commands/inspect.ts', ...Object.keys(modules)]);
  for (const path of paths) modules[path].register?.(program);
}
