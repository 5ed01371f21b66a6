// The attributes of a layout that are not float32, those that say where a vertex is from or where it was, and their WGSL.
import { ApatchError } from '../../../errors.js';
import { range } from '../../../math/lists.js';
import { findSeams } from '../../../mesh/seams.js';
import { checkChoice, show } from '../../../options.js';
import { InputPlace, toInput } from '../../../patch/places.js';
import type { Surface } from '../../../surface/surface.js';
import { vectorOf } from '../layout-shader.js';
import type { Formats, PackedFormat, Sizes } from '../layout.js';
import { PREVIOUS, PREVIOUS_FORMAT } from './motion.js';

/** An attribute of the mesh takes the place of its namesake here. */
const PICKS = { member: { size: 1 }, face: { size: 1 }, faceUv: { size: 2 }, [PREVIOUS]: { size: 3 } };
/** These have one value on all the faces at a vertex. */
const SEAMLESS = ['member', PREVIOUS];
const PACKED_FORMATS: PackedFormat[] = [
  'snorm8x4',
  'unorm8x4',
  'snorm16x2',
  'snorm16x4',
  'unorm16x2',
  'unorm16x4',
  'float16x2',
  'float16x4',
];
const LARGEST_HALF = 65504;

/** A point near a face's centre, on no line of symmetry, and a step from there that stays within one input triangle. */
const INSIDE = [0.3137, 0.3291, 0.3572];
const STEP = 1e-6;

/** For each corner of each face: its input triangle, or its (u, v) there. Both are the same all over the face, or affine. */
function placesOf(surface: Surface, size: number): Float32Array {
  const { faceCount } = surface.table.net;
  const values = new Float32Array(3 * size * faceCount);
  const [middle, near, weights] = [new InputPlace(), new InputPlace(), new Float64Array(3)];
  for (let face = 0; face < faceCount; face++) {
    weights.set(INSIDE);
    toInput(middle, surface, face, weights, 0);
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      for (let k = 0; k < 3; k++) weights[k] = INSIDE[k] + STEP * (+(k === h % 3) - INSIDE[k]);
      toInput(near, surface, face, weights, 0);
      if (size === 1) values[h] = middle.triangle;
      else
        for (const k of [1, 2])
          values[2 * h + k - 1] = middle.weights[k] + (near.weights[k] - middle.weights[k]) / STEP;
    }
  }
  return values;
}

/** `own` are the attributes of the mesh. */
export function formatsFor(own: Sizes): Formats {
  const isPick = (name: string): boolean => Object.hasOwn(PICKS, name) && !Object.hasOwn(own, name);
  return {
    sizes: Object.fromEntries(Object.entries(PICKS).filter(([name]) => isPick(name))),
    formatOf({ name, format }, size, place) {
      const fixed = !isPick(name) ? undefined : name === PREVIOUS ? PREVIOUS_FORMAT : size === 1 ? 'uint32' : undefined;
      if (format === undefined) return fixed;
      checkChoice(`${place}.format`, format, PACKED_FORMATS);
      if (name !== 'position' && !fixed && size <= +format.slice(-1)) return format;
      throw new ApatchError('invalid-option', `${place}, ${show(name)}, cannot be ${format}`);
    },
    pack({ name, size, format }, value) {
      // It has been written already, and an empty word is left alone.
      if (format === PREVIOUS_FORMAT) return ['', '', ''];
      if (format === 'uint32') return [name === 'member' ? 'member.number' : `u32(${value}[0])`];
      const [, type, bits, count] = /(\D+)(\d+)x(\d)/.exec(format!)!;
      const each = 32 / +bits;
      const number = (k: number): string =>
        k >= size
          ? '0'
          : type === 'float'
            ? `clamp(${value}[${k}],-${LARGEST_HALF},${LARGEST_HALF})`
            : `${value}[${k}]`;
      return Array.from({ length: +count / each }, (_, word) => {
        const numbers = Array.from({ length: each }, (_, k) => number(each * word + k));
        return `pack${each}x${bits}${type}(vec${each}f(${numbers.join()}))`;
      });
    },
    mixOf({ name, size, format, first }, i, fields) {
      const start = 3 * fields.indexOf(name) + first;
      if (fields.includes(name))
        return vectorOf(size, (k) => `fields[${Math.floor((start + k) / 3)}][${(start + k) % 3}]`);
      // A whole number is the same all over a face.
      return format === 'uint32' ? `a[${i}]` : undefined;
    },
    storeByWords(words, solo) {
      if (solo && !words.includes('')) return undefined;
      const stores = words.map((word, i) => word && `vertices[at+${i}]=${word};`);
      return ['u32', `let at=grid.vertexShift+${words.length}*vertex;${stores.join('')}`];
    },
    cornerValues(surface, { name, size }) {
      if (!isPick(name)) return undefined;
      return SEAMLESS.includes(name)
        ? new Float32Array(size * surface.table.net.corners.length)
        : placesOf(surface, size);
    },
    // A vertex can name only one face, so where the layout does that, every edge is a seam.
    tableFor({ table }, carried) {
      if (!carried.some(({ name }) => isPick(name) && !SEAMLESS.includes(name))) return table;
      const values = range(table.net.corners.length);
      return { ...table, seams: findSeams({ ...table.net, cornerSources: values }, { corner: { size: 1, values } }) };
    },
  };
}
