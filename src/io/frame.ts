// The units and the up axis of what is written.
import { isTangent, type Attribute } from '../mesh/mesh.js';
import { checkValues } from '../mesh/validate.js';
import { badOption, checkChoice } from '../options.js';
import type { Outgoing } from './outgoing.js';
import type { Axis, WriteOptions } from './types.js';

export const AXES: readonly Axis[] = ['x', 'y', 'z', '-x', '-y', '-z'];

export type Frame = Pick<WriteOptions, 'scale' | 'up'>;

/** For each axis afterwards, the axis that it was and the sign. Such a turn is exact. */
export interface Turn {
  axes: number[];
  signs: number[];
}

export function checkFrame({ scale, up }: Frame): void {
  if (scale !== undefined && !(typeof scale === 'number' && scale > 0 && scale < Infinity)) {
    throw badOption('scale', 'a number above 0', scale);
  }
  if (up === undefined) return;
  if (typeof up !== 'object' || up === null) throw badOption('up', "an object such as { from: 'z', to: 'y' }", up);
  for (const end of ['from', 'to'] as const) checkChoice(`up.${end}`, up[end], AXES);
}

export const isPlain = ({ scale = 1, up }: Frame): boolean => scale === 1 && up?.from === up?.to;

/** A quarter turn about the third axis. To turn a model over it is a half turn about x, or about z if x is up. */
export function turnOf(up: Frame['up']): Turn {
  const turn = { axes: [0, 1, 2], signs: [1, 1, 1] };
  if (!up || up.from === up.to) return turn;
  const [from, to] = [AXES.indexOf(up.from) % 3, AXES.indexOf(up.to) % 3];
  if (from === to) return { ...turn, signs: from === 0 ? [-1, -1, 1] : [1, -1, -1] };
  const sign = up.from.length === up.to.length ? 1 : -1;
  [turn.axes[to], turn.signs[to]] = [from, sign];
  [turn.axes[from], turn.signs[from]] = [to, -sign];
  return turn;
}

export function carry(
  { size, values }: Attribute,
  { axes, signs }: Turn,
  scale = 1,
): Attribute<Float32Array | Float64Array> {
  const turned = values instanceof Float32Array ? values.slice() : Float64Array.from(values);
  for (let at = 0; at < values.length; at += size) {
    // Adding zero turns −0 into 0.
    for (let k = 0; k < 3; k++) turned[at + k] = scale * signs[k] * values[at + axes[k]] + 0;
  }
  return { size, values: turned };
}

/** The mesh turned and scaled. Of its attributes only tangents are known to be directions. */
export function reframe(mesh: Outgoing, frame: Frame): Outgoing {
  if (isPlain(frame)) return mesh;
  const turn = turnOf(frame.up);
  const positions = carry(mesh.positions, turn, frame.scale);
  checkValues('the scaled positions', positions.values, 3, mesh.vertexCount);
  const attributes = new Map(mesh.attributes);
  for (const [name, given] of attributes) if (isTangent(name, given.size)) attributes.set(name, carry(given, turn));
  return { ...mesh, positions, normals: mesh.normals && carry(mesh.normals, turn), attributes };
}
