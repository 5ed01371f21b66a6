// What the benchmark needs of the machine: a device, and OpenSubdiv's program.
import { execFileSync } from 'node:child_process';
import type { Gpu } from '../../src/cli/dawn.js';
import { importScript, openNappingGpu } from '../support/host.js';

export async function openGpu(): Promise<Gpu & { finish: () => Promise<void> }> {
  const gpu = await openNappingGpu();
  return { ...gpu, finish: () => gpu.device.queue.onSubmittedWorkDone() };
}

/** The time is the median of the program's own runs, from arrays to points, normals and indices. */
export type Peer = (scheme: string, level: number, path: string) => { triangles: number; milliseconds: number };

/** `osd-limit`, or what is lacking to build it. */
export async function findPeer(): Promise<Peer | string> {
  const osd = await importScript<{ findOracle(): string | undefined; NEEDS: string }>('scripts/osd.js');
  const program = osd.findOracle();
  if (!program) return osd.NEEDS;
  return (scheme, level, path) =>
    JSON.parse(execFileSync(program, [scheme, `${level}`, path], { encoding: 'utf8' })) as ReturnType<Peer>;
}
