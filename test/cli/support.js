import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { bundleLibrary } from '../../scripts/bundle.js';

const outDir = join(inject('builds'), 'package');
export const CLI = join(outDir, 'cli.js');

/** For `beforeAll`. */
export async function buildCli() {
  if (existsSync(outDir)) return;
  // Another file may be building too, and must never see half a package.
  const own = `${outDir}-${process.pid}`;
  await bundleLibrary(own);
  try {
    renameSync(own, outDir);
  } catch (error) {
    if (!existsSync(outDir)) throw error;
  }
}

/** A temporary folder with these files in it, in which the command line runs. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'apatch-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }

  function start(command, args, { input, env } = {}) {
    const child = spawn(command, args, { cwd: folder, env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill('SIGKILL'));
    const [stdout, stderr] = [child.stdout, child.stderr].map((stream) =>
      stream.toArray().then((chunks) => Buffer.concat(chunks).toString()),
    );
    child.stdin.end(input);
    const done = new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('close', async (code, signal) => resolve({ code, signal, stdout: await stdout, stderr: await stderr }));
    });
    return Object.assign(done, { child });
  }

  return {
    path,
    start,
    /** The arguments are split at spaces. */
    run: (line, options) => start(process.execPath, [CLI, ...line.split(' ').filter(Boolean)], options),
    bytes: (name) => readFileSync(path(name)),
    text: (name) => readFileSync(path(name), 'utf8'),
    list: (name = '.') => readdirSync(path(name), { recursive: true }).sort(),
  };
}
