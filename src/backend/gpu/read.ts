// Copies chunks to the CPU and joins them, numbered as the CPU tessellator would.
import type { Attribute } from '../../mesh/mesh.js';
import type { Net } from '../../mesh/net.js';
import { gridAttribute, gridGroups } from '../../sample/attributes.js';
import { countStarts, firstIndexOf, gridFrom, gridOf, type Grid } from '../../sample/grid.js';
import type { Piece } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import { readBuffer } from './buffers.js';
import type { Chunk } from './chunk.js';
import type { Chunks } from './chunks.js';
import type { Setting } from './job.js';
import { levelScaleAt } from './stages/camera-levels.js';
import { DRAW, WORD } from './structs.js';

/** What a tessellation came to. */
export interface GpuStatus {
  vertexCount: number;
  indexCount: number;
  /** Whether a camera asked for more than `maxTriangles` holds. */
  lowered: boolean;
  /** What every level was multiplied by to fit: 1 unless `lowered`. */
  levelScale: number;
}

/** From the buffer of a `Placement`. */
function cameraGrid({ corners, cornerRanks = corners }: Net, piece: Piece, starts: ArrayBuffer): Grid {
  const grid = gridFrom(piece, new Uint32Array(starts, 0, countStarts(piece)));
  const levels = new Float32Array(starts, grid.starts.byteLength);
  return levels.length > 0 ? { ...grid, rulers: { levels, corners: cornerRanks } } : grid;
}

function joinGrids(net: Net, whole: Piece, grids: Grid[]): Grid {
  const first = grids[0].rulers?.levels;
  if (typeof first === 'number') return gridOf(net, whole, first);
  const levels = first ? new Float32Array(net.edgeCount) : new Uint16Array(net.edgeCount);
  const culled = new Uint8Array(net.faceCount);
  for (const grid of grids) {
    const { piece, starts } = grid;
    const real = grid.rulers?.levels as Float32Array | undefined;
    for (let edge = 0; edge < piece.edgeCount; edge++) {
      levels[net.edgeOf[piece.stripSides[edge]]] = real ? real[edge] : starts[edge + 1] - starts[edge] + 1;
    }
    for (let i = 0; i < piece.count; i++)
      culled[piece.start + i] = +(firstIndexOf(grid, i) === firstIndexOf(grid, i + 1));
  }
  return gridOf(net, whole, levels, (face) => culled[face] === 1);
}

/** Makes a function that gives the number in the whole of each vertex of a part. */
function numbering(net: Net, whole: Grid): (part: Grid) => Uint32Array {
  // A half-edge names a corner vertex or a strip in any piece.
  const [corners, strips] = [new Int32Array(3 * net.faceCount), new Int32Array(3 * net.faceCount)];
  whole.piece.vertexCorners.forEach((h, vertex) => (corners[h] = vertex));
  whole.piece.stripSides.forEach((h, strip) => (strips[h] = strip));
  return ({ piece, starts, vertexCount }) => {
    const numbers = new Uint32Array(vertexCount);
    for (let vertex = 0; vertex < piece.cornerVertexCount; vertex++)
      numbers[vertex] = corners[piece.vertexCorners[vertex]];
    const stripCount = piece.stripSides.length;
    const shift = whole.piece.stripSides.length - stripCount + piece.start - whole.piece.start;
    for (let item = 0; item < stripCount + piece.count; item++) {
      let number = whole.starts[item < stripCount ? strips[piece.stripSides[item]] : item + shift];
      for (let v = starts[item]; v < starts[item + 1]; v++) numbers[v] = number++;
    }
    return numbers;
  };
}

export async function readChunks(
  { pipelines: { device }, surface, layout }: Setting,
  whole: Piece,
  chunks: Chunk[],
): Promise<Tessellation<Float32Array>> {
  const { table } = surface;
  const parts = await Promise.all(
    chunks.map(async ({ share, starts, vertexBuffer, indexBuffer }) => {
      const [vertices, indices, sums] = await Promise.all([
        readBuffer(device, vertexBuffer, WORD * layout.stride * share.vertexCount),
        readBuffer(device, indexBuffer, WORD * share.indexCount),
        share.grid ? undefined : readBuffer(device, starts!),
      ]);
      const grid = share.grid ?? cameraGrid(table.net, share.piece, sums!);
      return { grid, vertices: new Float32Array(vertices), indices: new Uint32Array(indices, 0, grid.indexCount) };
    }),
  );

  const grid = joinGrids(
    table.net,
    whole,
    parts.map((part) => part.grid),
  );
  const numbersOf = numbering(table.net, grid);
  const read = new Map<string, Attribute<Float32Array>>(
    layout.attributes.map(({ name, size }) => [name, { size, values: new Float32Array(size * grid.vertexCount) }]),
  );
  const indices = new Uint32Array(grid.indexCount);
  let indexCount = 0;
  for (const part of parts) {
    const numbers = numbersOf(part.grid);
    for (let i = 0; i < part.indices.length; i++) indices[indexCount++] = numbers[part.indices[i]];
    for (const { name, size, offset } of layout.attributes) {
      const { values } = read.get(name)!;
      for (let v = 0, at = offset / WORD; v < numbers.length; v++, at += layout.stride) {
        for (let k = 0; k < size; k++) values[size * numbers[v] + k] = part.vertices[at + k];
      }
    }
  }

  const [positions, normals] = [read.get('position')!.values, read.get('normal')!.values];
  const names = [...Object.keys(table.attributes), ...(read.has('curvature') ? ['curvature'] : [])];
  const attributes = Object.fromEntries(
    names.map((name) => [name, read.get(name) ?? gridAttribute(surface, name, grid, normals)]),
  );
  return { positions, normals, indices, attributes, groups: gridGroups(table, grid) };
}

/** What a camera's tessellation came to, from its indirect draws. */
export async function readCameraStatus(device: GPUDevice, { list, chosenStep }: Chunks): Promise<GpuStatus> {
  const reads = list.map((chunk) => readBuffer(device, chunk.indirectBuffer!, DRAW.bytes));
  const bytes = await Promise.all([readBuffer(device, chosenStep!), ...reads]);
  const [[coarse, fine], ...draws] = bytes.map((buffer) => new Uint32Array(buffer));
  const sum = (field: number): number => draws.reduce((total, draw) => total + draw[field], 0);
  return {
    vertexCount: sum(DRAW.at.vertexCount),
    indexCount: sum(DRAW.at.indexCount),
    lowered: coarse > 0,
    levelScale: levelScaleAt(fine || coarse),
  };
}
