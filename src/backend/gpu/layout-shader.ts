// The WGSL that writes a vertex in a layout.
import { isTangent } from '../../mesh/mesh.js';
import { partsOf, type Layout } from './layout.js';
import { WORD } from './structs.js';

/** The name of a subdivided attribute, once for each three of its numbers. */
export type Field = string;

const LARGEST_HALF = 65504;

/**
 * Completes shaders/stages/vertex.wgsl with `Carried`, which holds the input's attributes at one vertex, and the functions
 * that load, mix and store it. Only numbers get into it, never a name of the caller's.
 */
export function layoutShader(
  { attributes, stride, carried, carriedSize }: Layout,
  isPlaced: boolean,
  fields: Field[],
): string {
  const words = Array<string>(stride).fill('0');
  const loads: string[] = [];
  const mixes: string[] = [];
  const placed = (what: string, value: string): string => (isPlaced ? `place${what}(${value})` : value);
  let at = 0;
  for (const { name, whole, first, size, offset, format } of partsOf(attributes)) {
    const numbers = (each: (k: number) => string, count = 4, from = 0): string =>
      `vec${count}f(${Array.from({ length: count }, (_, k) => (from + k < size ? each(from + k) : 0)).join()})`;
    let value =
      { position: placed('Point', name), normal: placed('Normal', name), member: 'vec2(member.number)' }[name] ?? name;
    if (carried.some((attribute) => attribute.name === name)) {
      const i = loads.length;
      const load = numbers((k) => `scalar(at+${at + k})`);
      const mix = format === 'uint32' ? `a[${i}]` : `mat3x4f(a[${i}],b[${i}],c[${i}])*w`;
      const isLaid = isTangent(name, whole);
      const field = 3 * fields.indexOf(name) + first;
      const sampled = numbers((k) => `fields[${Math.floor((field + k) / 3)}][${(field + k) % 3}]`);
      loads.push(isLaid ? `alongSurface(rescaled(${load}),normal)` : load);
      mixes.push(fields.includes(name) ? sampled : isLaid ? `alongSurface(${mix},normal)` : mix);
      value = isLaid ? placed('Tangent', `carried[${i}]`) : `carried[${i}]`;
      at += size;
    }
    const [, type, bits, count] = /(\D+)(8|16)x(\d)/.exec(format ?? '') ?? [];
    // How many numbers go into each word.
    const packed = type ? 32 / +bits : 1;
    for (let k = 0; k < (type ? +count : size); k += packed) {
      const each = (k: number): string =>
        type === 'float' ? `clamp(${value}[${k}],-${LARGEST_HALF},${LARGEST_HALF})` : `${value}[${k}]`;
      words[offset / WORD + k / packed] = type
        ? `pack${packed}x${bits}${type}(${numbers(each, packed, k)})`
        : `${format ? 'u32' : 'bitcast<u32>'}(${each(k)})`;
    }
  }
  return `alias Carried=array<vec4f,${loads.length || 1}>;alias Fields=array<vec3f,${fields.length || 1}>;
fn loadCarried(point:u32,normal:vec3f)->Carried{let at=member.attributesAt+${carriedSize}*point;return Carried(${loads.join()});}
fn mixCarried(a:Carried,b:Carried,c:Carried,w:vec3f,normal:vec3f,fields:Fields)->Carried{return Carried(${mixes.join()});}
fn storeVertex(vertex:u32,position:vec3f,normal:vec3f,curvature:vec2f,carried:Carried){let at=grid.vertexShift+${stride}*vertex;
${words.map((word, i) => `vertices[at+${i}]=${word};`).join('')}}`;
}
