// `osd-limit`, which evaluates OpenSubdiv's limit surface for the tests and the benchmark to compare with. Its source is
// in the folder that APATCH_SHARED names. `node scripts/osd.js` installs what it needs, where it may, and builds it.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { canInstall, installSystemPackages } from './debian.js';
import { isMain, root } from './run.js';

export const NEEDS = "g++, Debian's libosd-dev and $APATCH_SHARED/tools/osd-limit.cpp";

const succeeds = (command, args, input) => spawnSync(command, args, { input }).status === 0;

const canCompile = () => succeeds('g++', ['-E', '-x', 'c++', '-'], '#include <opensubdiv/bfr/tessellation.h>\n');

function findSource() {
  const source = process.env.APATCH_SHARED && join(process.env.APATCH_SHARED, 'tools', 'osd-limit.cpp');
  return source && existsSync(source) ? source : undefined;
}

/** The program's path, built first if need be, or undefined where it cannot be had. This installs nothing. */
export function findOracle() {
  const source = findSource();
  if (!source) return undefined;
  const digest = createHash('sha256').update(readFileSync(source)).digest('hex').slice(0, 12);
  const program = join(root, 'out', `osd-limit-${digest}`);
  if (existsSync(program)) return program;
  if (!canCompile()) return undefined;
  mkdirSync(join(root, 'out'), { recursive: true });
  // Several test files may build it at once.
  const draft = `${program}.${process.pid}`;
  const { status, stderr } = spawnSync('g++', ['-O2', source, '-o', draft, '-losdCPU'], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`Cannot build ${source}:\n${stderr}`);
  renameSync(draft, program);
  return program;
}

/** The same, but as root it first installs the compiler and the library if they are missing. */
export function installOracle() {
  if (findSource() && !canCompile() && canInstall()) {
    console.error('Installing OpenSubdiv to compare with…');
    installSystemPackages(['g++', 'libosd-dev']);
  }
  return findOracle();
}

if (isMain(import.meta.url)) {
  console.log(installOracle() ?? `The comparisons with OpenSubdiv will be skipped: they need ${NEEDS}.`);
}
