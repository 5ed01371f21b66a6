// Without shared memory, a worker fills a slice of its own output and posts just the parts that it wrote.
import { WRITES } from '../mesh/seams.js';
import { firstIndexOf, spanOf, type Grid } from '../sample/grid.js';
import type { FloatArray, Tessellation } from '../sample/tessellation.js';

type Values = FloatArray | Uint32Array;

export interface Parcel {
  /** The first vertex of each run, and the one after its last. */
  runs: number[];
  firstIndex: number;
  /** The indices, then the runs of each array of `vertexArrays`. */
  arrays: Values[];
}

function vertexArrays({ positions, normals, attributes, sources }: Tessellation): Values[] {
  const arrays: Values[] = [positions, normals, ...Object.values(attributes).map(({ values }) => values)];
  return sources ? [...arrays, sources.vertices, sources.weights] : arrays;
}

function runsOf(grid: Grid): number[] {
  const { piece, starts } = grid;
  const runs = spanOf(grid, piece.cornerVertexCount);
  const add = (first: number, end: number): void => {
    if (first === runs[runs.length - 1]) runs[runs.length - 1] = end;
    else if (first < end) runs.push(first, end);
  };
  const faces = spanOf(grid, piece.faces.length);
  for (const code of piece.sideStrips.subarray(3 * faces[0], 3 * faces[1])) {
    if (code & WRITES) add(starts[code >> 2], starts[(code >> 2) + 1]);
  }
  const [first, end] = faces.map((face) => starts[piece.stripSides.length + Math.min(face, piece.count)]);
  add(first, end);
  return runs;
}

export function wrap(grid: Grid, out: Tessellation): Parcel {
  const runs = runsOf(grid);
  const count = runs.reduce((sum, vertex, i) => sum + (i % 2 ? vertex : -vertex), 0);
  const [firstIndex, end] = spanOf(grid, grid.piece.count).map((face) => firstIndexOf(grid, face));
  const arrays = vertexArrays(out).map((whole) => {
    const size = whole.length / grid.vertexCount;
    const part = new (whole.constructor as new (length: number) => Values)(size * count);
    for (let i = 0, at = 0; i < runs.length; at += size * (runs[i + 1] - runs[i]), i += 2) {
      part.set(whole.subarray(size * runs[i], size * runs[i + 1]), at);
    }
    return part;
  });
  return { runs, firstIndex, arrays: [out.indices.slice(firstIndex, end), ...arrays] };
}

export function unwrap({ runs, firstIndex, arrays: [indices, ...parts] }: Parcel, out: Tessellation): void {
  out.indices.set(indices, firstIndex);
  vertexArrays(out).forEach((whole, k) => {
    const size = (3 * whole.length) / out.positions.length;
    for (let i = 0, at = 0; i < runs.length; i += 2) {
      whole.set(parts[k].subarray(at, (at += size * (runs[i + 1] - runs[i]))), size * runs[i]);
    }
  });
}
