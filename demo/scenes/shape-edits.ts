// Makes a list of edits on a surface, and takes them back.
import { closestPoint, type Surface } from 'apatch';
import { controlShape, type Shape, type ShapeControl } from 'apatch/shape';
import { vec3 } from 'gl-matrix';
import type { Point } from '../../bench/models/shapes.js';
import { literal } from '../page/recipe.js';
import type { Input } from '../page/result.js';
import type { Edit } from '../parts/edit-log.js';
import { placeOf, pointIn, type Place } from './shape-place.js';

export interface Dial {
  label: string;
  /** The method of `Shape` that gives its control, and the arguments. */
  call(place: Place): [keyof Shape, ...number[]];
  /** What can hold it still, where that is not the kind of face. */
  heldBy?: string;
  isAngle?: boolean;
  /** Only `a-patch-cubic` has it. */
  isCubic?: boolean;
}

export const FACE_DIALS: Record<string, Dial> = {
  fullness: { label: 'Fullness', call: ({ face }) => ['fullness', face] },
  centre: { label: 'Centre', isCubic: true, call: ({ face }) => ['centre', face] },
  top: { label: 'Top', isCubic: true, call: ({ face }) => ['top', face] },
};
const NORMAL_HOLDS = 'a crease, a tip or the faces around it';
export const VERTEX_DIALS: Record<string, Dial> = {
  flatness: {
    label: 'Flatness',
    heldBy: 'a tip, or flat or tightly bent faces',
    call: ({ vertex }) => ['flatness', vertex],
  },
  along: { label: 'Tilt along', heldBy: NORMAL_HOLDS, isAngle: true, call: ({ vertex }) => ['tilt', vertex, 0] },
  across: { label: 'Tilt across', heldBy: NORMAL_HOLDS, isAngle: true, call: ({ vertex }) => ['tilt', vertex, 1] },
  shoulder: { label: 'Shoulder', isCubic: true, call: ({ face, vertex }) => ['shoulder', face, vertex] },
  sway: {
    label: 'Edge sway',
    heldBy: 'a crease, or a flat or bridged face beside the edge',
    isCubic: true,
    call: ({ vertex, next }) => ['sway', vertex, next],
  },
};
const DIALS = new Map(Object.entries({ ...FACE_DIALS, ...VERTEX_DIALS }));

/** Why a face of some kind keeps its shape. */
const RIGID: Record<string, string> = {
  planar: 'this face is flat, and stays so',
  projected: 'this face is held to a recognised surface, until you set a crease angle',
};
/** A gap below this share of the face's size counts as closed. */
const REACHED = 0.005;
/** No number of an edit is larger, unless its link was mistyped. */
const LARGEST = 1e6;

export const stepOf = ({ isAngle }: Dial): number => (isAngle ? 0.5 : 0.01);

export function whyFixed({ heldBy }: Dial, { kind }: Place): string {
  const ofFace = RIGID[kind] ?? `it has no room to act on this ${kind} face`;
  return `Fixed: ${heldBy && kind !== 'projected' ? `it is held by ${heldBy}` : ofFace}.`;
}

export function controlAt(surface: Surface, dial: Dial, place: Place): ShapeControl {
  const [method, ...numbers] = dial.call(place);
  return (controlShape(surface)[method] as (...numbers: number[]) => ShapeControl)(...numbers);
}

/** What became of an edit. */
export interface Made {
  edit: Edit;
  /** The line of a program that does the same. */
  code?: string;
  /** `short`: these settings allow less, or none of it. `unfit`: no settings would. */
  fault?: 'short' | 'unfit';
  /** Of a pull: why the surface stopped short, if it did. */
  whyShort?: string;
  revert?: () => void;
}

function whyShort(surface: Surface, target: Point, size: number): string {
  const { face, vertices, barycentric, distance, point, normal } = closestPoint(surface, target);
  const kind = surface.kindNames[surface.faceKinds[surface.faceSources.indexOf(face)]];
  const isFixed = (vertex: number): boolean =>
    ([0, 1] as const).every((axis) => {
      const tilt = controlShape(surface).tilt(vertex, axis);
      return tilt.value === 0 && Object.values(tilt.range()).every((end) => end === 0);
    });
  const reason = (): string => {
    if (RIGID[kind]) return RIGID[kind];
    if (Math.abs(vec3.dot(normal, vec3.subtract(point, target, point))) < 0.9 * distance)
      return 'the point lies beyond a border or a crease';
    if (Math.max(...barycentric) > 0.7) return 'it must pass through the vertex beside it';
    if (vertices.some(isFixed)) return 'normals cannot turn at a crease or a tip';
    return 'the faces here are bent as far as they safely can be';
  };
  const gap = +((100 * distance) / size).toPrecision(2);
  return `The surface stops short by ${gap}% of an edge: ${reason()}. Move a vertex to go farther.`;
}

/**
 * An edit is a name, a patch and its corner, and then a dial's value, the point that a `pull` passes through in the
 * place's frame, or how far a `move` takes the vertex from its place in the input. Each builds on those before it.
 */
export class Edits {
  readonly made: Made[] = [];
  /** The input's, with the moves. */
  readonly positions: Float64Array;
  /** An update keeps the bridges of earlier poses, so after a move is taken back only a new build may be exact. */
  needsBuild = false;
  readonly #surface: Surface;
  readonly #input: Input;

  /** The surface has no edits yet. */
  constructor(surface: Surface, input: Input) {
    this.#surface = surface;
    this.#input = input;
    this.positions = Float64Array.from(input.mesh.positions);
  }

  /** The edits of a list that have yet to be made. */
  missing(list: readonly Edit[]): Edit[] {
    const first = list.findIndex((edit, i) => edit !== this.made[i]?.edit);
    return first < 0 ? [] : list.slice(first);
  }

  /** Takes back what the list does not have, and makes the rest. */
  follow(list: readonly Edit[]): void {
    const missing = this.missing(list);
    while (this.made.length > list.length - missing.length) this.made.pop()!.revert?.();
    for (const edit of missing) this.add(edit);
  }

  add(edit: Edit): void {
    this.made.push({ edit, ...this.#make(edit) });
  }

  #make([name, patch, corner, ...numbers]: Edit): Omit<Made, 'edit'> {
    const surface = this.#surface;
    const dial = DIALS.get(name);
    const count = dial ? 1 : name === 'pull' || name === 'move' ? 3 : -1;
    const hasPlace = Object.hasOwn(surface.faceKinds, patch) && [0, 1, 2].includes(corner);
    if (!hasPlace || numbers.length !== count || !numbers.every((x) => Math.abs(x) <= LARGEST))
      return { fault: 'unfit' };
    if (dial?.isCubic && surface.report.scheme !== 'a-patch-cubic') return { fault: 'short' };
    const place = placeOf(surface, patch, corner);
    if (name === 'move') return this.#move(place.vertex, numbers);
    const revert = controlShape(surface).checkpoint();
    if (!dial) return { revert, ...this.#pull(pointIn(place, numbers), place.size) };
    const reached = controlAt(surface, dial, place).set(numbers[0]);
    const [method, ...given] = dial.call(place);
    const fault = Math.abs(reached - numbers[0]) > stepOf(dial) ? 'short' : undefined;
    return { revert, fault, code: `shape.${method}(${given.join(', ')}).set(${numbers[0]});` };
  }

  #pull(wanted: Point, size: number): Omit<Made, 'edit'> {
    const target = wanted.map((x) => rounded(x, size)) as Point;
    const { after } = controlShape(this.#surface).passNear([target], { tilt: true });
    return {
      whyShort: after > REACHED * size ? whyShort(this.#surface, target, size) : undefined,
      code: `shape.passNear([${this.#literal(target)}], { tilt: true });`,
    };
  }

  #move(vertex: number, offset: number[]): Omit<Made, 'edit'> {
    const [surface, rest] = [this.#surface, this.#input.mesh.positions];
    const at = (positions: ArrayLike<number>, v: number): number[] => [0, 1, 2].map((k) => positions[3 * v + k]);
    const [home, before, kinds] = [at(rest, vertex), at(this.positions, vertex), surface.faceKinds.slice()];
    const put = (positions: number[]): void => {
      surface.update({ vertices: [vertex], positions });
      // With its copies at seams.
      for (let i = 0; i < rest.length; i += 3)
        if (rest[i] === home[0] && rest[i + 1] === home[1] && rest[i + 2] === home[2]) this.positions.set(positions, i);
    };
    const to = home.map((x, k) => x + offset[k]);
    put(to);
    return {
      code: `surface.update({ vertices: [${vertex}], positions: ${this.#literal(to)} });`,
      revert: () => {
        put(before);
        this.needsBuild ||= kinds.some((kind, face) => kind !== surface.faceKinds[face]);
      },
    };
  }

  #literal(point: number[]): string {
    return literal(point.map((x, k) => +(x + this.#input.origin[k]).toPrecision(12)));
  }
}

/** To about a ten-thousandth of a size, which is finer than a hand and keeps links and programs short. */
export const rounded = (value: number, size = 1): number =>
  +value.toFixed(Math.max(0, Math.min(100, 4 - Math.round(Math.log10(size)))));
