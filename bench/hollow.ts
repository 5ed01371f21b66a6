// npm run bench -- hollow [FILE...]
// Hollows models by 2% with the command line, beside a level 8 `smooth` of each, and measures the STL files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { HollowReport } from 'apatch/shell';
import type { Triangles } from './support/distance.js';
import { depthsOf, manifoldVolume } from './support/hollow.js';
import { sharedModelPath } from './support/models.js';
import { loadManifold } from './support/peers.js';
import { figure, table } from './support/table.js';

const MODELS = ['spot.obj', 'bunny.off', 'decimated-knight.off', 'cow.off', 'fandisk.obj'];
const CLI = fileURLToPath(new URL('../cli.js', import.meta.resolve('apatch')));

/** What a command prints as JSON, and the seconds from its start to its exit. */
function timed(...args: string[]): [{ report: HollowReport }, number] {
  const start = performance.now();
  const text = execFileSync(process.execPath, [CLI, ...args, '--json'], { encoding: 'utf8', stdio: 'pipe' });
  return [JSON.parse(text) as { report: HollowReport }, (performance.now() - start) / 1000];
}

/** A binary file: after 84 bytes, each triangle has 50, with its corners from the twelfth on. */
function readStl(path: string): Triangles {
  const bytes = readFileSync(path);
  const indices = new Uint32Array(3 * bytes.readUInt32LE(80)).map((_, h) => h);
  const at = (i: number): number => 96 + 50 * Math.floor(i / 9) + 4 * (i % 9);
  return { positions: new Float32Array(3 * indices.length).map((_, i) => bytes.readFloatLE(at(i))), indices };
}

export async function run(given: string[]): Promise<void> {
  const paths = given.length > 0 ? given : MODELS.flatMap((name) => sharedModelPath(name) ?? []);
  if (paths.length === 0) throw new Error('Name some closed meshes, or a folder of models in APATCH_SHARED.');
  const manifold = await loadManifold();
  const folder = mkdtempSync(join(tmpdir(), 'apatch-hollow-'));
  const output = join(folder, 'solid.stl');
  try {
    const rows = paths.map((path) => {
      const [, smoothing] = timed('smooth', path, '-o', output, '--level', '8');
      const [{ report }, seconds] = timed('hollow', path, '-o', output, '--thickness', '2%');
      const solid = readStl(output);
      const { least, mean } = depthsOf(solid, report.outerTriangles, report.thickness);
      const saved = 1 - manifoldVolume(manifold, solid) / report.volume;
      const triangles = solid.indices.length / 3 - report.outerTriangles;
      const shares = [saved, least, mean].map((share) => `${(100 * share).toFixed(1)}%`);
      return [basename(path), `${report.cavities}`, triangles, ...shares, seconds, `${figure(seconds / smoothing)}×`];
    });
    const head = ['Model', 'Cavities', 'Their triangles', 'Saved', 'Thinnest', 'Mean', 'Seconds', 'Against smooth'];
    console.log(table([head, ...rows]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
