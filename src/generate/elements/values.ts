// Attributes through the wall. Each runs linearly in F from its value on the inner wall to its value on the outer.
import { faceOf } from '../../mesh/edges.js';
import { isTangent, type Attribute } from '../../mesh/mesh.js';
import type { Net } from '../../mesh/net.js';
import { findSeams } from '../../mesh/seams.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import type { InputMap } from '../../patch/places.js';
import type { PatchTable } from '../../patch/table.js';
import { share } from '../../sample/attributes.js';
import type { ShellPatches } from '../shell/contour/faces.js';
import { matchVertices } from '../shell/scaffold/pair.js';

type Attributes = Record<string, Attribute<Float32Array>>;

export interface WallValues {
  /** Per corner of the scaffold's net, its row in the attributes. */
  rows: Int32Array;
  /** They have the same names and sizes, and are one object unless the outer wall has attributes of its own. */
  inner: Attributes;
  outer: Attributes;
  /** Where they are two: each row's vertex of the inner mesh. */
  vertices?: Int32Array;
}

const mapValues = <From, To>(
  record: Record<string, From>,
  map: (value: From, name: string) => To,
): Record<string, To> => Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));

/** The walls may have seams in different places, so a row is a pair of vertices. */
export function wallValuesOf(net: Net, inner: CheckedMesh, outer?: CheckedMesh): WallValues {
  if (!outer || Object.keys(outer.attributes).length === 0) {
    return { rows: net.cornerSources, inner: inner.attributes, outer: inner.attributes };
  }
  const partnerAt = matchVertices(inner, outer);
  const pairs: number[][] = [[], []];
  const known = new Map<number, number>();
  const rows = net.cornerSources.map((vertex, h) => {
    const partner = partnerAt(inner.indices.indexOf(vertex, 3 * net.faceSources[faceOf(h)]));
    const key = vertex * outer.positions.length + partner;
    if (!known.has(key)) known.set(key, pairs[0].push(vertex) - 1);
    pairs[1][known.get(key)!] = partner;
    return known.get(key)!;
  });
  // What only one wall has is the same all through, be it an attribute or the alpha of a colour.
  const gather = (wall: number): Attributes =>
    mapValues({ ...inner.attributes, ...outer.attributes }, (_, name) => {
      const given = [inner, outer].map(({ attributes }) => Object.hasOwn(attributes, name) && attributes[name]);
      const sizes = given.map((attribute) => (attribute ? attribute.size : 0));
      const size = Math.max(...sizes);
      const values = new Float32Array(size * known.size);
      for (let k = 0; k < size; k++) {
        const from = k < sizes[wall] ? wall : 1 - wall;
        const source = (given[from] as Attribute<Float32Array>).values;
        pairs[from].forEach((vertex, row) => (values[size * row + k] = source[sizes[from] * vertex + k]));
      }
      return { size, values };
    });
  return { rows, inner: gather(0), outer: gather(1), vertices: Int32Array.from(pairs[0]) };
}

/** The attributes of both walls, for a test of whether two rows are alike. */
export const listsOf = ({ inner, outer }: WallValues): Attribute<Float32Array>[] => [
  ...new Set([...Object.values(inner), ...Object.values(outer)]),
];

/** All rows at the first layer, then all at the next, and so on. */
export function valuesAt({ inner, outer }: WallValues, layers: readonly number[]): Attributes {
  return mapValues(inner, ({ size, values: near }, name) => {
    const far = outer[name].values;
    const values = new Float32Array(layers.length * near.length);
    layers.forEach((layer, sheet) => {
      const t = (1 + layer) / 2;
      for (let i = 0; i < near.length; i++) {
        const isSign = i % size === 3 && isTangent(name, size);
        values[sheet * near.length + i] = isSign ? (t > 0.5 ? far : near)[i] : share(1 - t, near[i]) + share(t, far[i]);
      }
    });
    return { size, values };
  });
}

/** Gives the corners of a shell's net their rows: in a solid, those of the inner wall follow those of the outer. */
export function carryValues(
  walls: WallValues,
  { scaffold, lines, inward, layers }: ShellPatches,
  net: Net,
): Pick<PatchTable, 'attributes' | 'seams'> {
  const { rows, vertices, inner } = walls;
  if (!vertices) return { attributes: inner, seams: findSeams(net, inner) };
  const cornerSources = lines.map((line) => rows[scaffold.origins[line]]);
  // Seams must hold at whatever layer the shell is moved to, so they are those of either wall.
  const seams = findSeams({ ...net, cornerSources }, Object.fromEntries(listsOf(walls).entries()));
  net.cornerSources = cornerSources.map((row, h) => row + inward[h] * vertices.length);
  return { attributes: valuesAt(walls, layers), seams };
}

/** Results name the inner mesh's vertices, and not rows. */
export function rowMap({ vertices }: WallValues, { cornerSources, faceSources }: Net): InputMap | undefined {
  return (
    vertices && {
      toInput(out, face, weights, at) {
        out.triangle = faceSources[face];
        for (let k = 0; k < 3; k++) {
          out.vertices[k] = vertices[cornerSources[3 * face + k] % vertices.length];
          out.weights[k] = weights[at + k];
        }
        return true;
      },
      fromInput: (face) => face,
    }
  );
}
