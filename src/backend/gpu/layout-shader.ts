// The WGSL that writes a vertex in a layout.
import { isTangent } from '../../mesh/mesh.js';
import { partsOf, wordsOf, type Layout } from './layout.js';
import { WORD } from './structs.js';

/** The name of a subdivided attribute, once for each three of its numbers. */
export type Field = string;

/** The WGSL of some numbers, filled up to four. */
export const vectorOf = (size: number, each: (k: number) => string): string =>
  `vec4f(${[0, 1, 2, 3].map((k) => (k < size ? each(k) : 0)).join()})`;

/**
 * Completes shaders/stages/vertex.wgsl with `vertices`, with `Carried`, which holds the input's attributes at one vertex, and
 * with the functions that load, mix and store it. Only numbers get into it, never a name of the caller's.
 */
export function layoutShader(
  { attributes, stride, carried, carriedSize, formats }: Layout,
  fields: Field[],
  solo: boolean,
): string {
  const words = Array<string>(stride).fill('0');
  const loads: string[] = [];
  const mixes: string[] = [];
  let at = 0;
  for (const part of partsOf(attributes)) {
    const { name, whole, size, offset } = part;
    let value = name;
    if (carried.some((attribute) => attribute.name === name)) {
      const i = loads.length;
      const load = vectorOf(size, (k) => `scalar(at+${at + k})`);
      // A corner with no weight is left out, so that its NaN stays off the opposite edge.
      const corners = `select(vec4f(),a[${i}],w.x!=0),select(vec4f(),b[${i}],w.y!=0),select(vec4f(),c[${i}],w.z!=0)`;
      const mix = `mat3x4f(${corners})*w`;
      const isLaid = isTangent(name, whole);
      loads.push(isLaid ? `alongSurface(rescaled(${load}),normal)` : load);
      mixes.push(formats?.mixOf(part, i, fields) ?? (isLaid ? `alongSurface(${mix},normal)` : mix));
      value = isLaid ? `placeTangent(carried[${i}])` : `carried[${i}]`;
      at += size;
    }
    wordsOf(part, formats, value).forEach((word, k) => (words[offset / WORD + k] = word));
  }
  const [type, stores] = formats?.storeByWords(words, solo) ?? [
    `array<u32,${stride}>`,
    `vertices[vertex]=array(${words.join()});`,
  ];
  return `var<storage,read_write> vertices:array<${type}>;
alias Carried=array<vec4f,${loads.length || 1}>;alias Fields=array<vec3f,${fields.length || 1}>;
fn loadCarried(point:u32,normal:vec3f)->Carried{let at=member.attributesAt+${carriedSize}*point;return Carried(${loads.join()});}
fn mixCarried(a:Carried,b:Carried,c:Carried,w:vec3f,normal:vec3f,fields:Fields)->Carried{return Carried(${mixes.join()});}
fn storeVertex(vertex:u32,position:vec3f,normal:vec3f,curvature:vec2f,carried:Carried){${stores}}`;
}
