// What benchmarks in Node need of the machine: a device, and the project's scripts.
import { setImmediate } from 'node:timers/promises';
import { openAnyGpu, type Gpu } from '../../src/cli/dawn.js';

const NAP_MS = 0.5;
/** Dawn crashes if its instance is collected while a device is in use. */
const opened: Gpu[] = [];

/** A benchmark runs from a bundle in out/, and the scripts find the project from their own paths. */
export async function importScript<T>(path: string): Promise<T> {
  const root = new URL('../..', import.meta.resolve('apatch'));
  return (await import(/* @vite-ignore */ new URL(path, root).href)) as T;
}

/**
 * Dawn's binding polls for the end of work without a pause, which takes a core from a software adapter. This device's
 * queue naps between the polls, so Node waits as a browser does.
 */
export async function openNappingGpu(): Promise<Gpu> {
  const gpu = await openAnyGpu({ timestamps: true });
  opened.push(gpu);
  const { queue, adapterInfo } = gpu.device;
  if (!adapterInfo.isFallbackAdapter) return gpu;
  const whenDone = queue.onSubmittedWorkDone.bind(queue);
  const never = new Int32Array(new SharedArrayBuffer(4));
  queue.onSubmittedWorkDone = async () => {
    const done = whenDone();
    while (await Promise.race([done, setImmediate(true)])) Atomics.wait(never, 0, 0, NAP_MS);
    return undefined;
  };
  return gpu;
}
