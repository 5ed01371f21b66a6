import { cpus } from 'node:os';
import { buildSurface, tessellate } from 'apatch';
import { buildShell, type Shell, type ShellOptions } from 'apatch/shell';
import { createTessellator } from 'apatch/webgpu';
import { torus } from '../models/shapes.js';
import { openAnyGpu } from '../../src/cli/dawn.js';
import { readModel, sharedModelPath } from '../support/models.js';
import { figure, table } from '../support/table.js';
import { interleave, median } from '../support/timing.js';

const SAMPLING = { level: 4 };
/** Cells round the tube. Each size has four times the faces of the last. */
const ROWS = [20, 40, 80];
const PARTS = ['../cad/knob.stl', '../cad/plate.stl', '../cad/tee.stl', '../cad/tee-csg.stl', 'fandisk.obj'];
const PLAIN: ShellOptions = { thickness: '2%', layer: 0 };
const DECIMATED: ShellOptions = { ...PLAIN, tolerance: '0.1%' };

/** The median milliseconds of processor time, which other programs disturb less than the clock, after a warm-up. */
function processorTime(job: () => unknown, rounds: number): number {
  const times = Array.from({ length: rounds + 1 }, () => {
    const start = process.cpuUsage();
    job();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(times.slice(1));
}

/** What a shell of a machined part costs beside its smooth surface. Reading the report searches for overlaps. */
export async function printParts(rounds: number): Promise<void> {
  const rows = [['Milliseconds', 'Smooth surface', 'Shell', 'Ratio', 'Overlaps']];
  for (const path of PARTS.flatMap((name) => sharedModelPath(name) ?? [])) {
    const part = await readModel(path);
    const build = (): Shell => buildShell(part, { thickness: '2%' });
    const jobs = [() => buildSurface(part), build, () => build().report.overlaps];
    const [smooth, shell, searched] = jobs.map((job) => processorTime(job, rounds));
    rows.push([part.name, figure(smooth), figure(shell), (shell / smooth).toFixed(1), figure(searched - shell)]);
  }
  console.log(table(rows));
}

/** One row for each step and one column for each size, then how the cost of a face grows from the first to the last. */
export async function printSpeed(rounds: number): Promise<void> {
  const gpu = await openAnyGpu();
  const tessellator = await createTessellator(gpu.device);
  const sizes: { faces: number; times: Record<string, number> }[] = [];
  for (const rows of ROWS) {
    const mesh = torus(2 * rows, rows, { jitter: 0.2 });
    const contour = buildShell(mesh, PLAIN);
    const gpuMesh = tessellator.upload(contour);
    const onGpu = (): Promise<unknown> => {
      gpuMesh.tessellate(SAMPLING);
      return gpu.device.queue.onSubmittedWorkDone();
    };
    let layer = 0.5;
    const cpuJobs = {
      Build: () => buildShell(mesh, PLAIN),
      'Build, decimated to 0.1%': () => buildShell(mesh, DECIMATED),
      'The same at spline level 3': () => buildShell(mesh, { ...DECIMATED, splineLevel: 3 }),
      'Contour on the CPU': () => tessellate(contour, SAMPLING),
    };
    const gpuJobs = {
      'Contour with WebGPU': onGpu,
      'The same after `setLayer`': () => {
        contour.setLayer((layer = -layer));
        return onGpu();
      },
    };
    const times = Object.fromEntries(Object.entries(cpuJobs).map(([step, job]) => [step, processorTime(job, rounds)]));
    sizes.push({ faces: contour.report.inputFaces, times: { ...times, ...(await interleave(gpuJobs, rounds)) } });
    gpuMesh.destroy();
  }
  const [first, last] = [sizes[0], sizes[sizes.length - 1]];
  const head = ['Milliseconds', ...sizes.map(({ faces }) => `${figure(faces)} faces`), 'Cost of a face, last ÷ first'];
  const rows = Object.keys(first.times).map((step) => [
    step,
    ...sizes.map(({ times }) => times[step]),
    (last.times[step] / last.faces / (first.times[step] / first.faces)).toFixed(2),
  ]);
  console.log(`${cpus()[0].model}, Node ${process.versions.node}; WebGPU on ${gpu.description}\n`);
  console.log(table([head, ...rows]));
}
