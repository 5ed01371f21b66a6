// Copies chunks to the CPU and joins them, numbered as the CPU tessellator would.
import { ApatchError } from '../../errors.js';
import type { Attribute } from '../../mesh/mesh.js';
import type { Net } from '../../mesh/net.js';
import { gridAttribute, gridGroups } from '../../sample/attributes.js';
import { countStarts, firstIndexOf, gridFrom, gridOf, type Grid } from '../../sample/grid.js';
import type { Piece } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import { readBuffer } from './buffers.js';
import type { Chunk } from './chunk.js';
import type { Setting } from './job.js';
import { levelScaleAt } from './lowering.js';
import { bytesOf, sumOver } from './plan.js';
import type { Resident } from './resident.js';
import { DRAW_WORDS, WORD } from './structs.js';
import { COPY_SRC } from './usage.js';

/** What a tessellation came to. */
export interface GpuStatus {
  vertexCount: number;
  indexCount: number;
  /** Whether a camera asked for more than `maxTriangles` holds. */
  lowered: boolean;
  /** What every level was multiplied by to fit: 1 unless `lowered`. */
  levelScale: number;
}

/** From the `starts` of a chunk with one instance, where the corner vertices are an item of their own. */
function cameraGrid(
  { corners, cornerRanks = corners }: Net,
  piece: Piece,
  starts: ArrayBuffer,
  isFractional: boolean,
): Grid {
  const grid = gridFrom(piece, new Uint32Array(starts, WORD, countStarts(piece)));
  if (!isFractional) return grid;
  return {
    ...grid,
    rulers: { levels: new Float32Array(starts, grid.starts.byteLength + 2 * WORD), corners: cornerRanks },
  };
}

function joinGrids(net: Net, whole: Piece, grids: Grid[]): Grid {
  const first = grids[0].rulers?.levels;
  if (typeof first === 'number') return gridOf(net, whole, first);
  const levels = new (first ? Float32Array : grids[0].isGraded ? Int16Array : Uint16Array)(net.edgeCount);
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
  setting: Setting,
  { surface, piece: whole }: Resident,
  chunks: Chunk[],
): Promise<Tessellation<Float32Array>> {
  const { pipelines, layout, isNarrow } = setting;
  const { device } = pipelines;
  const { table } = surface;
  const floats = layout.attributes.filter(({ format }) => !format || format === 'float32x3');
  if (
    !floats.some(({ name }) => name === 'normal') ||
    chunks[0].outputs.some(({ buffer }) => ~buffer.usage & COPY_SRC)
  ) {
    throw new ApatchError('invalid-state', 'read needs "normal" in the layout as float32, and buffers with COPY_SRC');
  }
  const parts = await Promise.all(
    chunks.map(async ({ share, starts, outputs, isFractional }) => {
      const sizes = bytesOf(setting, share.counts);
      const [vertices, indices, sums] = await Promise.all([
        ...outputs.map(({ buffer, offset }, i) => readBuffer(device, buffer, sizes[i], offset)),
        ...(share.grids ? [] : [readBuffer(device, starts!)]),
      ]);
      const grid = share.grids?.[0] ?? cameraGrid(table.net, share.residents[0].piece, sums, isFractional);
      const Indices = isNarrow ? Uint16Array : Uint32Array;
      return { grid, vertices: new Float32Array(vertices), indices: new Indices(indices, 0, grid.indexCount) };
    }),
  );

  const grid = joinGrids(
    table.net,
    whole,
    parts.map((part) => part.grid),
  );
  const numbersOf = numbering(table.net, grid);
  const read = new Map<string, Attribute<Float32Array>>(
    floats.map(({ name, size }) => [name, { size, values: new Float32Array(size * grid.vertexCount) }]),
  );
  const indices = new Uint32Array(grid.indexCount);
  let indexCount = 0;
  for (const part of parts) {
    const numbers = numbersOf(part.grid);
    for (let i = 0; i < part.indices.length; i++) indices[indexCount++] = numbers[part.indices[i]];
    for (const { name, size, offset } of floats) {
      const { values } = read.get(name)!;
      for (let v = 0, at = offset / WORD; v < numbers.length; v++, at += layout.stride) {
        for (let k = 0; k < size; k++) values[size * numbers[v] + k] = part.vertices[at + k];
      }
    }
  }

  const [positions, normals] = [read.get('position')!.values, read.get('normal')!.values];
  const names = [
    ...Object.keys(table.attributes),
    ...['curvature', 'previousPosition'].filter((name) => read.has(name)),
  ];
  // A tangent follows the pose.
  if (table.attributes.tangent && !read.has('tangent')) surface.posedNet();
  const attributes = Object.fromEntries(
    names.map((name) => [name, read.get(name) ?? gridAttribute(surface, name, grid, normals)]),
  );
  return { positions, normals, indices, attributes, groups: gridGroups(table, grid) };
}

/** What a camera's tessellation came to, from its indirect draws. */
export async function readCameraStatus(device: GPUDevice, chunks: Chunk[], chosenStep: GPUBuffer): Promise<GpuStatus> {
  const reads = chunks.map((chunk) => readBuffer(device, chunk.indirectBuffer!, WORD * DRAW_WORDS));
  const bytes = await Promise.all([readBuffer(device, chosenStep), ...reads]);
  const [[coarse, fine], ...draws] = bytes.map((buffer) => new Uint32Array(buffer));
  return {
    vertexCount: sumOver(draws, (draw) => draw[DRAW_WORDS - 1]),
    indexCount: sumOver(draws, (draw) => draw[0]),
    lowered: coarse > 0,
    levelScale: levelScaleAt(fine || coarse),
  };
}
