// The changes that are tried on a face that folds or sinks. Each is kept only if it lowers the price of all it reaches.
import { directionOf, faceOf, previous } from '../../mesh/edges.js';
import { ESTIMATED } from '../../mesh/normals.js';
import { TUNING_STRIDE } from '../bridge/tuning.js';
import type { Bridges } from './bridges.js';
import { endAt, shapeEdge, SHARE, SPEED, tiltSector, TURN, type Numbers } from './curves.js';
import { MAX_FAN, wholeFan } from './tangles.js';

/** The sizes of the steps, round after round. */
const STEPS = [0.5, 0.25, 1, 0.12, 0.7, 0.35, 1.6];
/** The ranges of the numbers: a curve's turn and the logarithm of its speed, a bridge's powers, shares and tilts. */
const TURNS = [-2 * Math.PI, 2 * Math.PI];
const SPEEDS = [-6, 1.5];
const POWERS = [-8, 6];
const SHARES = [-0.35, 0.35];
const TILTS = [-3, 3];
/** How far a fresh start moves them. */
const SHAKE = 0.5;
/** The turn with which a crease follows its chord. */
const STRAIGHT_CREASE = 0.5;
/** A number, and its share of a step. */
type Dial = [values: Numbers, at: number, share: number];

/** Some edges, perhaps with their sector, and all their faces. The face to be mended is the first. */
interface Scope {
  bridges: Bridges;
  faces: number[];
  edges: number[];
  sector?: number;
}

function scopeOf(bridges: Bridges, face: number, sides: number[], sector?: number): Scope {
  const { net, relief } = bridges;
  const { starts, items } = net.edgeSides;
  const facesOn = (edge: number): number[] => [...items.subarray(starts[edge], starts[edge + 1])].map(faceOf);
  const all = sides.map((h) => net.edgeOf[h]).filter((edge) => starts[edge + 1] - starts[edge] <= MAX_FAN);
  const faces = [...new Set([face, ...all.filter((edge) => !bridges.isOthers(edge)).flatMap(facesOn)])];
  for (const other of faces) bridges.take(other);
  return { bridges, faces, edges: all.filter((edge) => relief.curves.has(edge)), sector };
}

function follow({ bridges: { net, patches, relief }, edges, sector }: Scope): void {
  if (sector !== undefined) tiltSector(net, patches, sector, relief.tilts.get(sector)!);
  for (const edge of edges) shapeEdge(net, edge, relief.curves.get(edge)!);
}

/** Makes a change to some numbers, and takes it back unless it gains. */
function attempt(scope: Scope, dials: Dial[], change: () => unknown): boolean {
  const before = dials.map(([values, at]) => values[at]);
  for (const [values] of dials) scope.bridges.remember(values);
  change();
  follow(scope);
  if (scope.bridges.gains(scope.faces)) return true;
  dials.forEach(([values, at], i) => (values[at] = before[i]));
  follow(scope);
  return false;
}

/** Steps some numbers down together, or else up unless `lastSign` is −1, for as long as that helps. */
function vary(scope: Scope, dials: Dial[], step: number, [low, high]: number[], lastSign = 1): void {
  const isWanted = (): boolean => dials.length > 0 && scope.bridges.unsound.has(scope.faces[0]);
  for (let sign = -1, count = 0; sign <= lastSign && count === 0; sign += 2) {
    const moved = ([values, at, share]: Dial): number => values[at] + sign * step * share;
    const hasRoom = (): boolean => dials.every((dial) => moved(dial) >= low && moved(dial) <= high);
    const change = (): void => dials.forEach((dial) => (dial[0][dial[1]] = moved(dial)));
    while (isWanted() && hasRoom() && attempt(scope, dials, change)) count++;
  }
}

/** The TURN or SPEED at an end of a half-edge, if the scope holds its curve. */
function dialAt({ bridges: { net, relief }, edges }: Scope, h: number, end: number, which: number, share = 1): Dial[] {
  const edge = net.edgeOf[h];
  return edges.includes(edge) ? [[relief.curves.get(edge)!, endAt(net, h, end) + which, share]] : [];
}

/** Only a normal that was estimated from a whole fan may turn. */
function moveVertex(bridges: Bridges, corner: number, step: number): void {
  const { net, relief } = bridges;
  const sector = net.sectorOf[corner];
  const fan = wholeFan(bridges, sector);
  if (!fan) return;
  const mayTurn = net.normalOrigins[sector] === ESTIMATED;
  const tilts = relief.tilts.get(sector) ?? new Float64Array(2);
  if (mayTurn) relief.tilts.set(sector, tilts);
  const scope = scopeOf(bridges, faceOf(corner), fan, mayTurn ? sector : undefined);
  for (let at = 0; mayTurn && at < 2; at++) vary(scope, [[tilts, at, 1]], step / 2, TILTS);
  const speeds = fan.flatMap((h) => dialAt(scope, h, 0, SPEED));
  vary(scope, speeds, step, SPEEDS);
}

/** The two curves at a corner of a thin face must move together, or they cross. */
function moveCorner(bridges: Bridges, h: number, step: number): void {
  const scope = scopeOf(bridges, faceOf(h), [h, previous(h)]);
  const both = (which: number, share: number): Dial[] => [
    ...dialAt(scope, h, 0, which),
    ...dialAt(scope, previous(h), 1, which, share),
  ];
  vary(scope, both(SPEED, 1), step, SPEEDS);
  vary(scope, both(TURN, 1), step / 2, TURNS);
  vary(scope, both(TURN, -1), step / 4, TURNS);
}

function moveSide(bridges: Bridges, h: number, step: number): void {
  const scope = scopeOf(bridges, faceOf(h), [h]);
  if (bridges.net.twins[h] >= 0 && scope.edges.length > 0) {
    // A face gains only by a larger share.
    const share: Dial = [bridges.relief.curves.get(scope.edges[0])!, SHARE, -directionOf(bridges.net, h)];
    vary(scope, [share], step / 5, SHARES, -1);
  }
  for (let end = 0; end < 2; end++) {
    vary(scope, dialAt(scope, h, end, TURN), step / 2, TURNS);
    vary(scope, dialAt(scope, h, end, SPEED), step, SPEEDS);
  }
}

/** With slow curves a bridge comes near its flat face. */
function tighten(bridges: Bridges, face: number, sides: number[], step: number): void {
  const scope = scopeOf(bridges, face, sides);
  const speeds = sides.flatMap((h) => [...dialAt(scope, h, 0, SPEED), ...dialAt(scope, h, 1, SPEED)]);
  vary(scope, speeds, 2 * step, SPEEDS);
}

/** One round on a face that has been taken over. The first keeps to the moves that reach least. */
export function improve(bridges: Bridges, face: number, round: number): void {
  const step = STEPS[round % STEPS.length];
  const sides = [3 * face, 3 * face + 1, 3 * face + 2];
  const isWanted = (): boolean => bridges.unsound.has(face);
  for (const h of sides) if (isWanted()) moveSide(bridges, h, step);
  const tuning = bridges.relief.tunings.get(face)!;
  for (let at = 0; at < TUNING_STRIDE; at++) {
    vary({ bridges, faces: [face], edges: [] }, [[tuning, at, 1]], Math.ceil(2 * step), POWERS);
  }
  if (round === 0) return;
  for (const h of sides) if (isWanted()) moveCorner(bridges, h, step);
  for (const h of sides) if (isWanted()) moveVertex(bridges, h, step);
  if (isWanted()) tighten(bridges, face, sides, step);
}

/** Starts a face afresh from numbers that `random` gives, between −1 and 1, or without it from curves along its chords. */
export function shake(bridges: Bridges, face: number, random?: () => number): void {
  const { net, relief } = bridges;
  const jolt = (): number => SHAKE * (random?.() ?? 0);
  const reset = (values: Numbers, at: number, value: number): void => {
    bridges.remember(values);
    values[at] = value;
  };
  const sides = [3 * face, 3 * face + 1, 3 * face + 2];
  const scopes = [scopeOf(bridges, face, sides)];
  const speed = jolt();
  for (const h of sides) {
    for (let end = 0; end < 2; end++) {
      for (const [values, at] of dialAt(scopes[0], h, end, SPEED)) reset(values, at, speed + jolt() / 2);
      for (const [values, at] of dialAt(scopes[0], h, end, TURN)) {
        reset(values, at, random ? values[at] + jolt() : net.twins[h] < 0 ? STRAIGHT_CREASE : 0);
      }
    }
    const tilts = relief.tilts.get(net.sectorOf[h]);
    if (!tilts) continue;
    for (let at = 0; at < 2; at++) reset(tilts, at, tilts[at] + jolt());
    scopes.push(scopeOf(bridges, face, wholeFan(bridges, net.sectorOf[h])!, net.sectorOf[h]));
  }
  for (const other of scopes[0].faces)
    for (let at = 0; at < TUNING_STRIDE; at++) reset(relief.tunings.get(other)!, at, 0);
  scopes.forEach(follow);
  for (const other of new Set(scopes.flatMap(({ faces }) => faces))) bridges.judge(other);
}
