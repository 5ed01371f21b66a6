// What the package's build does with WGSL.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compile } from '../../scripts/wgsl/compile.ts';
import { compileKernel, KERNELS, sourcesOf } from '../../scripts/wgsl/kernels.ts';
import { minify } from '../../scripts/wgsl/minify.ts';
import { pack } from '../../scripts/wgsl/pack.ts';
import { wordsOf } from '../../scripts/wgsl/plugins.ts';
import { bytesOf, LAYOUT } from '../../src/backend/cpu/simd/program.js';
import { HEADER, recordShader, SIZE } from '../../src/patch/header.js';
import { preprocess } from '../../src/patch/shader.js';

const { FAULTS, HEAP, NORMALS, POSITIONS, ROOM, WEIGHTS } = LAYOUT;
const kernels = Object.values(KERNELS).flat();

/** A kernel with one number of its own, whose statements end in a position `p`. */
const kernelOf = (statements) => ({
  name: 'trial',
  schema: { size: HEADER + 1 },
  shader: `
    struct Patch { a: f32 }
    fn loadPatch(at: u32) -> Patch { return Patch(scalar(at + ${HEADER}u)); }
    fn evaluate(own: Patch, w: vec3f) -> Sample {
      ${statements}
      return Sample(p, vec3f(0.0, 0.0, w.z));
    }`,
});

describe('the tracer', () => {
  it.each([
    ['float32', Float32Array, Math.fround],
    ['float64', Float64Array, (x) => x],
  ])('computes in %s through several blocks, and marks the samples that have no normal', (precision, Floats, round) => {
    const kernel = kernelOf(`
      var x = select(own.a, w.x, w.x < own.a);
      x /= 3.0;
      let p = vec3f(x, select(own.a, w.x, w.x > own.a), select(own.a, w.y, w.x < own.a));`);
    const { memory, run } = new WebAssembly.Instance(new WebAssembly.Module(compileKernel(kernel, precision))).exports;
    const [record, heap] = [new Float64Array(memory.buffer), new Floats(memory.buffer).subarray(-HEAP)];
    [record[SIZE], record[HEADER]] = [1, 70];
    const numbers = [...Array(204).keys()];
    for (const i of numbers) [i, -1, i === 201 ? 0 : 2].forEach((w, k) => (heap[WEIGHTS + k * ROOM + i] = w));
    expect(run(200)).toBe(0);
    expect(run(204)).toBe(1);
    expect([...heap.subarray(POSITIONS, POSITIONS + 3 * 204)]).toEqual(
      numbers.flatMap((i) => [round(Math.min(i, 70) / 3), Math.max(i, 70), i < 70 ? -1 : 70]),
    );
    expect([...heap.subarray(NORMALS + 600, NORMALS + 603)]).toEqual([0, 0, 1]);
    expect(numbers.filter((i) => heap[FAULTS + i] !== 0)).toEqual([201]);
  });

  it.each([
    ['var p = w; if (w.x > 0.0) { p = -w; }', 'the statement `if` cannot be traced: if (w.x > 0.0)'],
    ['let p = sin(w);', 'the function sin cannot be traced: sin(w)'],
    ['let p = w % 2.0;', 'the operator % cannot be traced: w % 2.0'],
    ['let p = w * (1 / 2);', 'a division of integers cannot be traced: 1 / 2'],
    ['let p = w * MISSING;', 'the name cannot be traced: MISSING'],
    ['let p = w * own.b;', 'the member cannot be traced: own.b'],
    ['let p = vec3f(w[own.a]);', 'an index that is no constant cannot be traced: w[own.a]'],
    [`let p = vector(${HEADER}u);`, `the index ${HEADER + 1}, with only ${HEADER + 1} items,`],
    ['var p: vec3f;', 'a variable without a value cannot be traced: var p: vec3f;'],
    ['var p = w; p.x = 1.0;', 'a whole local variable cannot be traced: p.x = 1.0;'],
    ['let p = w; for (var i = 0u; i < 2u; i++) { }', 'the statement `for` cannot be traced'],
    ['let p = ;', 'let p = ;'],
  ])('names the kernel and the construct in %s', (statements, fault) => {
    const attempt = () => compileKernel(kernelOf(statements), 'float32');
    expect(attempt).toThrow('The kernel "trial" cannot become WebAssembly');
    expect(attempt).toThrow(fault);
  });

  it('packs the kernels into less than a letter a byte, and gets them back', () => {
    const modules = kernels.map((kernel) => compileKernel(kernel, 'float64'));
    pack(modules).forEach((program, i) => {
      expect(Buffer.from(bytesOf(program)).equals(modules[i]), kernels[i].name).toBe(true);
      expect(program.text.length, kernels[i].name).toBeLessThan(modules[i].length);
    });
  });
});

describe('the minifier', () => {
  const minified = (sources, kept = []) => [...minify(new Map(Object.entries(sources)), new Set(kept)).values()];

  it.each(kernels)('leaves $name the same WebAssembly', (kernel) => {
    const parts = sourcesOf(kernel, 'float32');
    const shader = minified(parts, ['placed', 'records']).join('');
    expect(shader.length).toBeLessThan(parts.join('').length / 2);
    expect(compile(kernel.name, shader, kernel.schema.size, 'float32')).toEqual(compileKernel(kernel, 'float32'));
  });

  it('keeps the meaning of a file that the preprocessor resolves afterwards', () => {
    const files = ['a-patch', 'a-patch-inside'].map((name) =>
      readFileSync(new URL(`../../shaders/kernels/${name}.wgsl`, import.meta.url), 'utf8'),
    );
    const [rational] = KERNELS.defaultPrograms;
    const parts = [recordShader, rational.schema.shader, ...files, sourcesOf(rational, 'float32').at(-1)];
    const whole = minified(parts, ['placed', 'records']).join('');
    const shader = preprocess(whole, { rational: true, twoSided: false, polynomial: false });
    expect(compile(rational.name, shader, rational.schema.size, 'float32')).toEqual(compileKernel(rational, 'float32'));
  });

  it('tells a local from the global or the built-in function that it hides', () => {
    const source = 'const size = 1; fn f() { let step = step(0.50, size); { let size = size; } _ = size * step; }';
    expect(minified([source])).toEqual(['const Ee=1;fn Et(){let e=step(.5,Ee);{let t=Ee;}_=Ee*e;}']);
  });

  it('leaves alone entry points, overrides, built-in fields, and what is declared or used elsewhere', () => {
    const source = `
      override gain: f32;
      struct Cell { x: u32, count: atomic<u32>, exchanged: u32, shown: u32 }
      var<workgroup> cells: array<Cell, LENGTH>;
      const WIDTH = 8;
      fn helper() {}
      @compute @workgroup_size(WIDTH) fn main(@builtin(local_invocation_index) local_invocation_index: u32) {
        loop {
          let result = atomicCompareExchangeWeak(&cells[local_invocation_index].count, e, AXIS);
          continuing { break if result.exchanged; }
        }
      }`;
    expect(minified([source], ['helper', 'shown', 'Ee'])).toEqual([
      'override gain:f32;struct Et{x:u32,e:atomic<u32>,exchanged:u32,shown:u32}var<workgroup>En:array<Et,LENGTH>;' +
        'const Er=8;fn helper(){}@compute@workgroup_size(Er)fn main(@builtin(local_invocation_index)t:u32){' +
        'loop{let n=atomicCompareExchangeWeak(&En[t].e,e,AXIS);continuing{break if n.exchanged;}}}',
    ]);
  });

  it('keeps the gaps that matter, and the lines and values of the preprocessor', () => {
    const lines = [
      'fn f(long: ptr<function, f32>) -> f32 { /* a /* nested */ comment */',
      '  #if ${first}',
      '  let v: vec2<f32> = vec2(1.0 - -2.0, 10.0 / *long - ${value},);',
      '  #else',
      '  let v = vec2u(${value}u);',
      '  #endif',
      '  return v.x; }',
    ];
    expect(minified([lines.join('\n')])).toEqual([
      'fn Ee(e:ptr<function,f32>)->f32{#if ${first}let t:vec2<f32> =vec2(1.- -2.,10./ *e- ${value});' +
        '#else\nlet t=vec2u(${value}u);#endif\nreturn t.x;}',
    ]);
  });

  it('names the file and the line of a fault in any branch', () => {
    expect(() => minified({ 'bad.wgsl': 'fn f() {\n#if ${a}\n#elif ${b}\nlet = 1;\n#endif\n}' })).toThrow(
      'bad.wgsl:4:',
    );
  });

  it('lets a local hide a global with some flags only', () => {
    const source = 'const x = 0; fn f() {\n#if ${a}\nlet x = 1;\n#endif\n_ = x; }';
    expect(minified([source])).toEqual(['const Ee=0;fn Et(){#if ${a}let Ee=1;#endif\n_=Ee;}']);
  });

  it('finds the words that TypeScript may write into a shader', () => {
    const script = "// comment\nconst shader: string = `fn store(${inner('a.b')})` + define({ AXIS: 3, other: 1 });";
    expect([...wordsOf(new Map([['script.ts', script]]))].sort()).toEqual(['AXIS', 'a', 'b', 'fn', 'store']);
  });
});
