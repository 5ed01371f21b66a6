// A displacement's settings as the library's option, as code and as a command.
import type { Displacement, Mesh } from 'apatch';
import { PATTERNS } from '../models/reliefs.js';
import { codeOf, commandOf, literal } from '../page/recipe.js';
import type { Input, Result, Smoothing } from '../page/result.js';
import type { Pattern, Picture, Relief } from './displace-maps.js';

export interface Settings {
  relief: Relief;
  scale: number;
  midlevel: number;
  /** Of a picture, along u and along v. */
  repeats: number;
  /** Of a pattern, in the model's units. */
  period: number;
  /** Between a pattern's samples, under a budget. */
  spacing?: number;
  /** For each group, whether it lacks UVs. */
  isBare: boolean[];
}

/** For the whole mesh, or else for each group. Where only some parts of a file have UVs, the others have zeros. */
export function bareGroups({ attributes, indices, groups }: Mesh): boolean[] {
  const uv = attributes?.uv;
  return (groups?.length ? groups : [{ start: 0, count: indices!.length }]).map(({ start, count }) => {
    for (let at = start; uv && at < start + count; at++) {
      if (uv.values[uv.size * indices![at]] !== 0 || uv.values[uv.size * indices![at] + 1] !== 0) return false;
    }
    return true;
  });
}

/** All but the map. A picture's top row is its first. */
function optionsOf({ relief, scale, midlevel, repeats, period, spacing }: Settings): Omit<Displacement, 'map'> {
  if ('map' in relief)
    return {
      scale,
      midlevel,
      flipY: true,
      transform: repeats > 1 ? [repeats, 0, 0, 0, repeats, 0, 0, 0, 1] : undefined,
    };
  return { scale, midlevel, height: spacing && (Math.abs(scale) || period), spacing };
}

/** The pattern stays where the file's own coordinates put it, though the mesh is measured from `origin`. */
function functionOf({ pattern }: Pattern, period: number, origin: readonly number[]): Displacement['map'] {
  const { at, formula } = PATTERNS[pattern];
  const k = (2 * Math.PI) / period;
  const [a, b, c] = origin.map((x) => k * (x % period));
  const wgsl = `fn height(position: vec3f, spacing: f32) -> f32 {
    let p = ${k} * position + vec3f(${a}, ${b}, ${c});
    let x = p.x; let y = p.y; let z = p.z;
    return ${formula};
  }`;
  return Object.assign((x: number, y: number, z: number) => at(k * x + a, k * y + b, k * z + c), { wgsl });
}

export function displacementOf(settings: Settings, origin: readonly number[]): Displacement | (Displacement | null)[] {
  const { relief, period, isBare } = settings;
  if (!('map' in relief)) return { map: functionOf(relief, period, origin), ...optionsOf(settings) };
  const displacement = { map: relief.map, ...optionsOf(settings), version: 0 };
  return isBare.includes(true) ? isBare.map((bare) => (bare ? null : displacement)) : displacement;
}

function readingOf({ file }: Picture): [imports: Record<string, string>, lines: string[]] {
  const isPng = /\.png$/i.test(file);
  const bytes = `await readFile(${literal(file)})`;
  const white = isPng ? '(palette ? 255 : 2 ** depth - 1)' : '255';
  return [
    isPng ? { pngjs: 'PNG' } : { 'jpeg-js': 'decode' },
    [
      isPng
        ? `const { width, height, depth, palette, data } = PNG.sync.read(${bytes}, { skipRescale: true });`
        : `const { width, height, data } = decode(${bytes});`,
      `const values = new Float32Array(width * height).map((_, i) => data[4 * i] / ${white});`,
      'const map = { width, height, values };',
    ],
  ];
}

const formulaOf = ({ pattern }: Pattern, period: number): [Record<string, string>, string[]] => [
  {},
  [
    'const { sin, cos, PI } = Math;',
    `const pattern = (x, y, z) => ${PATTERNS[pattern].formula};`,
    `const k = (2 * PI) / ${period};`,
    'const map = (x, y, z) => pattern(k * x, k * y, k * z);',
  ],
];

export function recipeOf(settings: Settings, input: Input, smoothing: Smoothing): Pick<Result, 'code' | 'command'> {
  const { relief, scale, midlevel, repeats, period, isBare } = settings;
  const { build, sampling } = smoothing;
  const isPicture = 'map' in relief;
  const [imports, lines] = isPicture ? readingOf(relief) : formulaOf(relief, period);
  const each = `[${isBare.map((bare) => (bare ? 'null' : 'displacement')).join(', ')}]`;
  const option = isPicture && isBare.includes(true) ? `displacement: ${each}` : 'displacement';
  const code = codeOf(
    input,
    { apatch: 'buildSurface, tessellate', ...imports },
    ...lines,
    `const displacement = { map, ${literal(optionsOf(settings)).slice(2)};`,
    `const surface = buildSurface(mesh, ${literal(build)});`,
    `const { positions, normals, indices } = tessellate(surface, { ${option}, ${literal(sampling).slice(2)});`,
  );
  if (!isPicture || repeats > 1) return { code };
  const flags = { displace: relief.file, displaceScale: scale, displaceMidlevel: midlevel };
  return { code, command: commandOf('smooth', input, { ...build, ...sampling, ...flags }) };
}
