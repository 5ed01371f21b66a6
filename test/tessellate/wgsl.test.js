// What the package's build does with WGSL.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compile, PLACE } from '../../scripts/wgsl/compile.ts';
import { compileKernel, KERNELS } from '../../scripts/wgsl/kernels.ts';
import { minify } from '../../scripts/wgsl/minify.ts';
import { pack } from '../../scripts/wgsl/pack.ts';
import { wordsOf } from '../../scripts/wgsl/plugins.ts';
import { bytesOf, TRIPLES } from '../../src/backend/cpu/simd/program.js';
import { HEADER, recordShader, SIZE } from '../../src/patch/header.js';
import { preprocess } from '../../src/patch/shader.js';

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
      return Sample(p, vec3f(0.0, 0.0, 2.0));
    }`,
});

describe('the tracer', () => {
  it('lets each lane leave a loop in its own time, and writes results that all samples share', () => {
    const bytes = compileKernel(
      kernelOf(`
        var x = w.x;
        var turns = 0.0;
        let y = w.y;
        for (var i = 0u; i < 5u; i++) {
          let y = own.a;
          x *= y;
          turns += 1.0;
          if (x > 10.0 || x < 0.0) { break; }
        }
        let p = vec3f(x, turns, y);`),
    );
    const { memory, prepare, run } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
    const heap = new Float32Array(memory.buffer);
    const [weights, positions, normals] = [3, 2, 1].map((k) => heap.subarray(-k * TRIPLES).subarray(0, 12));
    [heap[SIZE], heap[HEADER]] = [1, 2];
    weights.set([8, 1, 0, 1, 3, 0, 0.125, 5, 0, -1, 7, 0]);
    prepare();
    run(0, 16);
    expect([...positions]).toEqual([16, 1, 1, 16, 4, 3, 4, 5, 5, -2, 1, 7]);
    expect([...normals]).toEqual([0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1]);
  });

  const LOOP = 'for (var i = 0u; i < 2u; i++)';
  const EXIT = 'if (w.x > 0.0) { break; }';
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
    [`var p = w; ${LOOP} { ${EXIT} }`, 'a loop after `var p`, which is no single number,'],
    [`let p = w; ${LOOP} { }`, 'a loop that does not end with `if (…) { break; }`'],
    [`let p = w; ${LOOP} { ${LOOP} { ${EXIT} } ${EXIT} }`, 'a loop in a loop'],
    [`let p = w; for (var i = 2u; i < 2u; i++) { ${EXIT} }`, 'a loop that does not count up between constants'],
    ['let p = ;', 'let p = ;'],
  ])('names the kernel and the construct in %s', (statements, fault) => {
    const attempt = () => compileKernel(kernelOf(statements));
    expect(attempt).toThrow('The kernel "trial" cannot become WebAssembly');
    expect(attempt).toThrow(fault);
  });

  it.each(kernels)('packs $name into less than a letter a byte, and gets it back', (kernel) => {
    const bytes = compileKernel(kernel);
    const program = pack(bytes);
    expect(bytesOf(program)).toEqual(bytes);
    expect(program.text.length).toBeLessThan(bytes.length);
  });
});

describe('the minifier', () => {
  const minified = (sources, kept = []) => [...minify(new Map(Object.entries(sources)), new Set(kept)).values()];

  it.each(kernels)('leaves $name the same WebAssembly', (kernel) => {
    const parts = [recordShader, kernel.shader, PLACE];
    const shader = minified(parts, ['placed', 'records', 'isOnSide']).join('');
    expect(shader.length).toBeLessThan(parts.join('').length / 2);
    expect(compile(kernel.name, shader, kernel.schema.size)).toEqual(compileKernel(kernel));
  });

  it('keeps the meaning of a file that the preprocessor resolves afterwards', () => {
    const file = readFileSync(new URL('../../shaders/kernels/a-patch.wgsl', import.meta.url), 'utf8');
    const [rational] = KERNELS.defaultPrograms;
    const kept = ['placed', 'records', 'isOnSide'];
    const whole = minified([recordShader, rational.schema.shader, file, PLACE], kept).join('');
    const shader = preprocess(whole, { rational: true, twoSided: false, polynomial: false });
    expect(compile(rational.name, shader, rational.schema.size)).toEqual(compileKernel(rational));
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
      'fn Ee(e:ptr<function,f32>)->f32{#if ${first}\nlet t:vec2<f32> =vec2(1.- -2.,10./ *e- ${value});' +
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
    expect(minified([source])).toEqual(['const Ee=0;fn Et(){#if ${a}\nlet Ee=1;#endif\n_=Ee;}']);
  });

  it('finds the words that TypeScript may write into a shader', () => {
    const script = "// comment\nconst shader: string = `fn store(${inner('a.b')})` + define({ AXIS: 3, other: 1 });";
    expect([...wordsOf(new Map([['script.ts', script]]))].sort()).toEqual(['AXIS', 'a', 'b', 'fn', 'store']);
  });
});
