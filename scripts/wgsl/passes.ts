// One sample is a long chain of divisions, and a processor overlaps the chains of several only in a short loop. So a
// kernel's steps are cut into passes over a block of samples, at the places that a rough model of a processor finds best.
import type { Step } from './graph.ts';

/** In cycles. */
const LATENCIES: Partial<Record<Step['operator'], number>> = { '/': 13, sqrt: 20, '*': 3, select: 3, output: 0 };
const OTHER_LATENCY = 2;
const LOOP_CYCLES = 4;
/** The operations that can wait for their inputs at once. */
const WINDOW = 80;
const LONGEST_PASS = 150;

/** A pass pays for its loop, for each value that it loads, and for as much of its longest chain as does not overlap. */
export function passesOf(steps: Step[]): Step[][] {
  // For the steps before each place: their least cost, and where their last pass then starts.
  const costs = [0, ...steps.map(() => Infinity)];
  const starts = costs.map(() => 0);
  for (let start = 0; start < steps.length; start++) {
    const readyAt = new Map<Step, number>();
    let [loads, chain] = [0, 0];
    for (let end = start + 1; end <= Math.min(steps.length, start + LONGEST_PASS); end++) {
      const step = steps[end - 1];
      let time = 0;
      for (const input of step.inputs) {
        if (input.isUniform) continue;
        const ready = readyAt.get(input);
        if (ready === undefined) {
          readyAt.set(input, 0);
          loads++;
        } else time = Math.max(time, ready);
      }
      time += LATENCIES[step.operator] ?? OTHER_LATENCY;
      readyAt.set(step, time);
      chain = Math.max(chain, time);
      const cost = costs[start] + LOOP_CYCLES + loads + (chain * (end - start)) / WINDOW;
      if (cost < costs[end]) [costs[end], starts[end]] = [cost, start];
    }
  }
  const passes: Step[][] = [];
  for (let end = steps.length; end > 0; end = starts[end]) passes.unshift(steps.slice(starts[end], end));
  return passes;
}
