// What the benchmark needs of the machine: a device, and OpenSubdiv's program.
import { execFileSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { openAnyGpu, type Gpu } from '../../src/cli/dawn.js';

const NAP_MS = 0.5;

/** Dawn's binding polls without a pause, which takes a core from a software adapter, so this naps between the polls. */
export async function openGpu(): Promise<Gpu & { finish: () => Promise<void> }> {
  const gpu = await openAnyGpu();
  const never = new Int32Array(new SharedArrayBuffer(4));
  const finish = async (): Promise<void> => {
    const done = gpu.device.queue.onSubmittedWorkDone();
    if (!gpu.device.adapterInfo.isFallbackAdapter) return done;
    while (await Promise.race([done, setImmediate(true)])) Atomics.wait(never, 0, 0, NAP_MS);
  };
  return { ...gpu, finish };
}

/** The time is the median of the program's own runs, from arrays to points, normals and indices. */
export type Peer = (scheme: string, level: number, path: string) => { triangles: number; milliseconds: number };

/** `osd-limit`, or what is lacking to build it. */
export async function findPeer(): Promise<Peer | string> {
  // The benchmark runs from a bundle in out/, and the script finds the project from its own path.
  const script = new URL('../scripts/osd.js', import.meta.resolve('apatch')).href;
  const osd = (await import(/* @vite-ignore */ script)) as { findOracle(): string | undefined; NEEDS: string };
  const program = osd.findOracle();
  if (!program) return osd.NEEDS;
  return (scheme, level, path) =>
    JSON.parse(execFileSync(program, [scheme, `${level}`, path], { encoding: 'utf8' })) as ReturnType<Peer>;
}
