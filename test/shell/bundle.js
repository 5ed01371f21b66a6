import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'vite';
import { alias } from '../../aliases.js';
import { root } from '../../scripts/run.js';

/** The exports of subject.js, loaded by Node itself. Vitest reads each import through a getter, which slows loops. */
export async function bundle() {
  const outDir = join(root, 'out', `shell-test-${process.pid}`);
  const options = { ssr: 'test/shell/subject.js', outDir };
  try {
    await build({ root, configFile: false, logLevel: 'warn', resolve: { alias }, build: options });
    return createRequire(import.meta.url)(join(outDir, 'subject.js'));
  } finally {
    rmSync(outDir, { recursive: true, force: true });
  }
}
