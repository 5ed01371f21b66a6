// npm run bench -- scale [FORMAT...]
// Time and peak memory of reading a file and building its surface, from 100,000 to 1,000,000 faces. The format `arrays`
// makes the mesh in memory, which leaves the build alone.
import { execFileSync } from 'node:child_process';
import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSurface, type Mesh } from 'apatch';
import { readMesh, streamMesh } from 'apatch/io';
import { figure, table } from './support/table.js';

const FACE_COUNTS = [100_000, 250_000, 500_000, 1_000_000];
const FORMATS = ['arrays', 'obj', 'stl', 'ply', 'off', 'glb'];
const MEMORY_LIMIT_MB = 1500;
/** How much more a face may cost in the largest mesh than in the smallest, for growth to count as linear. */
const GROWTH_LIMIT = 1.5;

interface Measurement {
  faces: number;
  readSeconds: number;
  buildSeconds: number;
  /** The whole process's resident memory, as the build starts and at its greatest. */
  startMegabytes: number;
  peakMegabytes: number;
}

/** A rippled torus with exactly this many faces, so that convex and saddle-shaped patches both occur. */
function rippledTorus(faceCount: number): Mesh {
  const around = 250;
  const along = faceCount / (2 * around);
  const positions = new Float32Array(3 * along * around);
  const indices = new Uint32Array(3 * faceCount);
  const vertex = (i: number, j: number): number => (i % along) * around + (j % around);
  for (let i = 0; i < along; i++) {
    for (let j = 0; j < around; j++) {
      const [u, v] = [(2 * Math.PI * i) / along, (2 * Math.PI * j) / around];
      const tube = 1 + 0.05 * Math.sin(17 * u) * Math.sin(11 * v);
      const radius = 3 + tube * Math.cos(v);
      const [a, b, c, d] = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
      positions.set([radius * Math.cos(u), radius * Math.sin(u), tube * Math.sin(v)], 3 * a);
      indices.set([a, b, c, a, c, d], 6 * a);
    }
  }
  return { positions, indices };
}

/** Processor time, which other programs on the machine disturb less than they do the clock. */
function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function measure(path: string, faceCount: number): Promise<Measurement> {
  const start = cpuSeconds();
  const mesh = path.endsWith('.arrays') ? rippledTorus(faceCount) : await readMesh(await readFile(path));
  const startMegabytes = process.memoryUsage.rss() / 1e6;
  const read = cpuSeconds();
  const { faces } = buildSurface(mesh).report;
  const peakMegabytes = (1024 * process.resourceUsage().maxRSS) / 1e6;
  return { faces, readSeconds: read - start, buildSeconds: cpuSeconds() - read, startMegabytes, peakMegabytes };
}

/** A process has one peak, and may inherit its parent's, so all the work is done in fresh ones. */
function inChild(...args: string[]): string {
  return execFileSync(process.execPath, [process.argv[1], 'scale', ...args], { encoding: 'utf8' });
}

/** One table row per size, and whether the format keeps within the limits. */
async function measureFormat(
  format: string,
  folder: string,
): Promise<{ rows: (string | number)[][]; verdict: string }> {
  const path = join(folder, `torus.${format}`);
  const rows = [];
  const results = [];
  for (const faceCount of FACE_COUNTS) {
    console.error(`${format}, ${figure(faceCount)} faces…`);
    if (format !== 'arrays') inChild('--write', path, String(faceCount));
    const fileMegabytes = format === 'arrays' ? 0 : (await stat(path)).size / 1e6;
    const result = JSON.parse(inChild('--measure', path, String(faceCount))) as Measurement;
    const { faces, readSeconds, buildSeconds, startMegabytes, peakMegabytes } = result;
    const microseconds = (1e6 * (readSeconds + buildSeconds)) / faces;
    rows.push([format, faces, fileMegabytes, readSeconds, buildSeconds, microseconds, startMegabytes, peakMegabytes]);
    results.push({ microseconds, bytes: peakMegabytes / faces, peakMegabytes });
  }
  const [first, last] = [results[0], results[results.length - 1]];
  const [time, memory] = [last.microseconds / first.microseconds, last.bytes / first.bytes];
  const holds = Math.max(time, memory) < GROWTH_LIMIT && last.peakMegabytes < MEMORY_LIMIT_MB;
  if (!holds) process.exitCode = 1;
  const growth = `a face of the largest mesh takes ${figure(time)} times the time and ${figure(memory)} times the memory of one of the smallest`;
  return { rows, verdict: `${format}: ${growth}${holds ? '' : '; OVER THE LIMIT'}` };
}

export async function run(args: string[] = []): Promise<void> {
  const [mode, path, faceCount] = args;
  if (mode === '--write') return writeFile(path, streamMesh(rippledTorus(Number(faceCount)), { name: path }));
  if (mode === '--measure') return console.log(JSON.stringify(await measure(path, Number(faceCount))));

  const folder = await mkdtemp(join(tmpdir(), 'apatch-scale-'));
  try {
    const results = [];
    for (const format of args.length > 0 ? args : FORMATS) results.push(await measureFormat(format, folder));
    const head = ['Format', 'Faces', 'File, MB', 'Read, s', 'Build, s', 'µs a face', 'Before build, MB', 'Peak, MB'];
    console.log(`Processor time and peak resident memory; ${cpus()[0].model}, Node ${process.versions.node}\n`);
    console.log(`${table([head, ...results.flatMap(({ rows }) => rows)])}\n`);
    for (const { verdict } of results) console.log(verdict);
  } finally {
    await rm(folder, { recursive: true });
  }
}
