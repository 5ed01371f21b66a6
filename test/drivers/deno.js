// deno run deno.js comparisons|shaders [PART,…]. It prints the adapter's name and then each result, a line of JSON each.
/* global Deno */
import { compareWithCpu } from './comparisons.js';
import { compileShaders } from './shaders.js';

// Deno aborts if a device outlives its adapter, so this stays at the top level.
const adapter = await navigator.gpu.requestAdapter();
if (!adapter) throw new Error('wgpu found no adapter');
const jobs = { comparisons: compareWithCpu, shaders: compileShaders };
console.log(JSON.stringify(adapter.info.description));
for await (const result of jobs[Deno.args[0]](await adapter.requestDevice(), Deno.args[1]?.split(',')))
  console.log(JSON.stringify(result));
