// One steep edge is no crease. Steep edges are joined into lines, and a line is a crease if it stands out from the
// surface beside it for long enough, or if it ends on other creases in a part that has few stray ones.
import { groupByKey, type Lists } from '../../math/lists.js';
import { between, dot, unit, vec3 } from '../../math/vec3.js';
import { creaseCosine } from '../../mesh/creases.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import { SHARP } from '../../mesh/marks.js';
import { CREASE, SMOOTH, UNDECIDED } from '../../mesh/survey.js';
import { withOwnVertices } from '../sheets.js';
import { bendBehind, DEGREE, turnAt, type Hinges } from './hinges.js';

/** A crease that fades is followed down to this turn. */
const FAINT = Math.cos(25 * DEGREE);
/** A line goes on through a vertex with no other steep edge if it bends by less than this, as a hexagon's rim does. */
const LONE_BEND = Math.cos(65 * DEGREE);
/** Through a junction, or into a faint edge, it must run straighter. */
const STRAIGHT_BEND = Math.cos(40 * DEGREE);
/** An edge stands out if the surface on each side bends by less than this share of its turn, or of a right angle. */
const CONTRAST = 0.3;
/** A line speaks for itself if so many of its edges stand out, and they are this share of all. */
const LEAST_CLEAR = 5;
const CLEAR_SHARE = 0.7;
/** A line that turns by more than 105° needs more, since it is mostly a groove or an ear's rim with too few faces. */
const KEEN = Math.cos(105 * DEGREE);
const LEAST_CLEAR_IF_KEEN = 12;
/** In a part with no other stray line, fewer will do. */
const LEAST_CLEAR_IF_TIDY = 2;
/** A part is rough if more than this share of its steep edges are in lines that lead nowhere. */
const ROUGH_SHARE = 0.06;
/** Or if any are, and this share of them do not stand out. */
const BLURRED_SHARE = 0.5;
/** A side that bends by less is flat. */
const FLAT_BEND = 2 * DEGREE;
/** More edges at a vertex are not paired, which keeps the cost linear. */
const MAX_JUNCTION = 12;

interface Line {
  /** Its two end vertices, or none if it is closed. */
  ends: number[];
  edges: number[];
  part: number;
  /** How many of its edges stand out, and how many lie between flat sides. */
  clear: number;
  flat: number;
  isKeen: boolean;
  isKept: boolean;
}

/** The edges that may be creases. End 2 i + k is end k of the i-th. */
interface Graph {
  hinges: Hinges;
  owners: number[];
  endVertices: number[];
  vertexEnds: Lists;
}

const [d, e] = [vec3(), vec3()];

/** The cosine by which one edge continues another, from two ends at one vertex. */
function continuation({ hinges, endVertices }: Graph, end: number, other: number): number {
  between(d, hinges.mesh.positions, endVertices[end ^ 1], endVertices[end]);
  between(e, hinges.mesh.positions, endVertices[other], endVertices[other ^ 1]);
  return dot(unit(d), unit(e));
}

const bendBeside = (hinges: Hinges, h: number): number =>
  Math.max(bendBehind(hinges, h), bendBehind(hinges, hinges.across[h]));

const standsOut = (hinges: Hinges, h: number, bend = bendBeside(hinges, h)): boolean =>
  bend < CONTRAST * Math.min(turnAt(hinges, h), Math.PI / 2);

/** Carries each loose end on, straight ahead, along edges that are less steep but stand out. */
function followFaint(graph: Graph, isTaken: Uint8Array, degrees: Int32Array): void {
  const { hinges, endVertices, vertexEnds } = graph;
  for (let first = 0; first < endVertices.length; first++) {
    for (let end = first; end >= 0 && isTaken[end >> 1] && degrees[endVertices[end]] === 1;) {
      const vertex = endVertices[end];
      let [best, straightest] = [-1, STRAIGHT_BEND];
      for (let i = vertexEnds.starts[vertex]; i < vertexEnds.starts[vertex + 1]; i++) {
        const other = vertexEnds.items[i];
        const cosine = continuation(graph, end, other);
        if (cosine > straightest && standsOut(hinges, graph.owners[other >> 1])) [best, straightest] = [other, cosine];
      }
      if (best < 0) break;
      end = best ^ 1;
      isTaken[end >> 1] = 1;
      degrees[vertex]++;
      degrees[endVertices[end]]++;
    }
  }
}

/** Per end: the one that carries its line on, or −1. */
function pairEnds(graph: Graph, isTaken: Uint8Array, degrees: Int32Array): Int32Array {
  const { starts, items } = graph.vertexEnds;
  const mates = new Int32Array(graph.endVertices.length).fill(-1);
  for (let vertex = 0; vertex < degrees.length; vertex++) {
    if (degrees[vertex] < 2 || degrees[vertex] > MAX_JUNCTION) continue;
    const ends: number[] = [];
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) if (isTaken[items[i] >> 1]) ends.push(items[i]);
    for (let pairs = ends.length >> 1; pairs > 0; pairs--) {
      let [left, right, straightest] = [-1, -1, ends.length === 2 ? LONE_BEND : STRAIGHT_BEND];
      for (const end of ends) {
        for (const other of ends) {
          const cosine = end < other && mates[end] < 0 && mates[other] < 0 ? continuation(graph, end, other) : -1;
          if (cosine > straightest) [left, right, straightest] = [end, other, cosine];
        }
      }
      if (left >= 0) [mates[left], mates[right]] = [right, left];
    }
  }
  return mates;
}

function traceLines({ hinges, owners, endVertices }: Graph, isTaken: Uint8Array, mates: Int32Array): Line[] {
  const lines: Line[] = [];
  const isLeft = isTaken.slice();
  for (const isClosed of [false, true]) {
    for (let first = 0; first < mates.length; first++) {
      if (!isLeft[first >> 1] || (!isClosed && mates[first] >= 0)) continue;
      const part = hinges.faceParts[faceOf(owners[first >> 1])];
      const line: Line = { ends: [], edges: [], part, clear: 0, flat: 0, isKeen: false, isKept: true };
      for (let end = first; end >= 0 && isLeft[end >> 1]; end = mates[end ^ 1]) {
        const bend = bendBeside(hinges, owners[end >> 1]);
        isLeft[end >> 1] = 0;
        line.edges.push(end >> 1);
        line.clear += +standsOut(hinges, owners[end >> 1], bend);
        line.flat += +(bend < FLAT_BEND);
        line.isKeen ||= hinges.cosines[owners[end >> 1]] < KEEN;
        if (mates[end ^ 1] < 0) line.ends.push(endVertices[first], endVertices[end ^ 1]);
      }
      lines.push(line);
    }
  }
  return lines;
}

const isClear = ({ clear, edges }: Line, least: number): boolean =>
  clear >= least && clear >= CLEAR_SHARE * edges.length;

/** Drops the lines that are unfit, and then those left with a loose end, unless they are sure. */
function prune(
  { endVertices }: Graph,
  lines: Line[],
  degrees: Int32Array,
  isSure: (line: Line) => boolean,
  isUnfit: (line: Line) => boolean,
): void {
  const doubtful = lines.filter((line) => line.isKept && !isSure(line));
  const endingAt = new Map<number, Line[]>();
  for (const line of doubtful) {
    for (const vertex of line.ends) (endingAt.get(vertex) ?? endingAt.set(vertex, []).get(vertex)!).push(line);
  }
  const dropped = doubtful.filter((line) => isUnfit(line) || line.ends.some((vertex) => degrees[vertex] === 1));
  for (const line of dropped) {
    if (!line.isKept) continue;
    line.isKept = false;
    for (const edge of line.edges) {
      for (let end = 2 * edge; end < 2 * edge + 2; end++) {
        if (--degrees[endVertices[end]] === 1) endingAt.get(endVertices[end])?.forEach((loose) => dropped.push(loose));
      }
    }
  }
}

function roughParts(lines: Line[]): Set<number> {
  const tallies = new Map<number, { all: number; stray: number; blurred: number }>();
  for (const { part, edges, clear, isKept } of lines) {
    const tally = tallies.get(part) ?? { all: 0, stray: 0, blurred: 0 };
    tally.all += edges.length;
    tally.stray += isKept ? 0 : edges.length;
    tally.blurred += edges.length - clear;
    tallies.set(part, tally);
  }
  const rough = new Set<number>();
  for (const [part, { all, stray, blurred }] of tallies) {
    if (stray > ROUGH_SHARE * all || (stray > 0 && blurred > BLURRED_SHARE * all)) rough.add(part);
  }
  return rough;
}

/** Decides the steep edges that are still open, and the fainter ones that carry a crease on. Returns the brinks. */
export function judgeLines(hinges: Hinges, verdicts: Uint8Array): Uint8Array | undefined {
  const { mesh, across, cosines } = hinges;
  if (mesh.onSheets) {
    const sides = withOwnVertices(mesh, across);
    const brinks = judgeLines({ ...hinges, mesh: sides }, verdicts);
    if (!brinks) return undefined;
    const shared = new Uint8Array(mesh.vertexCount);
    mesh.corners.forEach((vertex, h) => (shared[vertex] |= brinks[sides.corners[h]]));
    return shared;
  }
  const steep = creaseCosine(mesh.settings.creaseAngle);
  const owners: number[] = [];
  const endVertices: number[] = [];
  /** Per vertex: its borders, known creases and kept lines. */
  const degrees = new Int32Array(mesh.vertexCount);
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    const isKnown = across[h] < 0 || verdicts[edge] === CREASE || (mesh.sharpness?.[edge] ?? 0) >= SHARP;
    if (!isKnown && (verdicts[edge] !== UNDECIDED || cosines[h] > FAINT)) continue;
    const from = mesh.corners[h];
    const to = mesh.corners[next(h)];
    const count = +(isKnown || cosines[h] < steep);
    degrees[from] += count;
    degrees[to] += count;
    if (isKnown) continue;
    owners.push(h);
    endVertices.push(from, to);
  }
  const isTaken = new Uint8Array(owners.length);
  for (let i = 0; i < owners.length; i++) isTaken[i] = +(cosines[owners[i]] < steep);
  if (!isTaken.includes(1)) return undefined;

  const graph = { hinges, owners, endVertices, vertexEnds: groupByKey(endVertices, mesh.vertexCount) };
  followFaint(graph, isTaken, degrees);
  const lines = traceLines(graph, isTaken, pairEnds(graph, isTaken, degrees));
  prune(
    graph,
    lines,
    degrees,
    (line) => isClear(line, LEAST_CLEAR_IF_TIDY),
    () => false,
  );
  // In a rough part, lines also meet by chance.
  const rough = roughParts(lines);
  // A figure's eyes and claws are parts of their own, with too few faces to show it.
  const isFigure = 2 * lines.filter(({ part }) => rough.has(part)).length > lines.length;
  prune(
    graph,
    lines.filter(({ part, isKeen }) => rough.has(part) || (isFigure && isKeen)),
    degrees,
    (line) => isClear(line, line.isKeen ? LEAST_CLEAR_IF_KEEN : LEAST_CLEAR),
    (line) => line.flat < line.edges.length,
  );
  const brinks = new Uint8Array(mesh.vertexCount);
  for (const { edges, isKept } of lines) {
    for (const edge of edges) {
      verdicts[mesh.edgeOf[owners[edge]]] = isKept ? CREASE : SMOOTH;
      if (!isKept) brinks[endVertices[2 * edge]] = brinks[endVertices[2 * edge + 1]] = 1;
    }
  }
  return brinks;
}
