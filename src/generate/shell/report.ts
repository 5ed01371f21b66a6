import { inputVertexAt } from '../../mesh/intake.js';
import { Column } from './field/column.js';
import type { Layout } from './field/layout.js';
import { Gauge, type Points } from './scaffold/points.js';
import { writePrism } from './scaffold/prism.js';
import { FLAT, FOLDED, prismsOf, type Scaffold } from './scaffold/scaffold.js';

type Position = [number, number, number];

/** An input vertex at which the shell is thinner than was asked. */
export interface ThinnedVertex {
  vertex: number;
  position: Position;
  /** The part of the thickness that is left, below 1. */
  share: number;
}

/** An input face, and its centre. */
export interface FacePlace {
  face: number;
  position: Position;
}

export interface PrismReport {
  /** Faces of the input, after mending. */
  inputFaces: number;
  /** Prisms with three sides and with four. */
  prisms: { triangles: number; quads: number };
  /** The farthest that a removed vertex, a sample of the full shell's walls, or an outer wall of other faces is missed by. */
  error: number;
  /** Where the thickness was reduced to keep prisms from folding, thinnest first. */
  thinned: ThinnedVertex[];
  /** Prisms that have flat layers, since smooth ones would cross. The surface has creases round them. */
  flattened: FacePlace[];
  /** Prisms that could not be mended. The solid is still closed, but it passes through itself there. */
  folded: FacePlace[];
}

/** Call it before vertices are removed. */
export function listThinned({ net, anchors }: Scaffold, shares: Float64Array): ThinnedVertex[] {
  const thinned: ThinnedVertex[] = [];
  shares.forEach((share, vertex) => {
    if (share >= 1) return;
    const at = 3 * net.corners[anchors[vertex]];
    const position = [...net.positions.subarray(at, at + 3)] as Position;
    thinned.push({ vertex: inputVertexAt(net, anchors[vertex]), position, share });
  });
  return thinned.sort((a, b) => a.share - b.share);
}

function listFaces({ net, states }: Scaffold, state: number): FacePlace[] {
  const places: FacePlace[] = [];
  for (let face = states.indexOf(state); face >= 0; face = states.indexOf(state, face + 1)) {
    const corners = net.corners.subarray(3 * face, 3 * face + 3);
    const position = [0, 1, 2].map((k) => corners.reduce((sum, v) => sum + net.positions[3 * v + k] / 3, 0));
    places.push({ face: net.faceSources[face], position: position as Position });
  }
  return places;
}

function largestError(scaffold: Scaffold, layout: Layout, points: Points): number {
  const gauge = new Gauge(points, new Column(layout));
  const record = new Float64Array(layout.stride);
  let error = 0;
  for (const face of prismsOf(scaffold)) {
    writePrism(scaffold, layout, face, record);
    for (const point of points.lists[face]) {
      if (gauge.find(record, point) < Infinity) error = Math.max(error, gauge.distance(record, point));
    }
  }
  return error;
}

export function reportPrisms(
  scaffold: Scaffold,
  layout: Layout,
  thinned: ThinnedVertex[],
  points?: Points,
): PrismReport {
  const prisms = prismsOf(scaffold);
  const quads = prisms.filter((face) => scaffold.diagonals[face] >= 0).length;
  return {
    inputFaces: scaffold.net.faceCount,
    prisms: { triangles: prisms.length - quads, quads },
    error: points ? largestError(scaffold, layout, points) : 0,
    thinned,
    flattened: listFaces(scaffold, FLAT),
    folded: listFaces(scaffold, FOLDED),
  };
}
