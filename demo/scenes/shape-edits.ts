import type { Surface } from 'apatch';
import { controlShape, type PassNearResult, type Shape, type ShapeControl } from 'apatch/shape';
import type { Address } from '../page/address.js';
import { showWarning } from '../page/notice.js';
import { breathe } from '../page/work.js';
import { placeOf, pointOver, type Place } from './shape-place.js';

export interface Handle {
  label: string;
  of(shape: Shape, place: Place): ShapeControl;
  isAngle?: boolean;
  /** Only `a-patch-cubic` has it. */
  isCubic?: boolean;
}

export const FACE_HANDLES: Record<string, Handle> = {
  fullness: { label: 'Fullness', of: (shape, { face }) => shape.fullness(face) },
  centre: { label: 'Centre', isCubic: true, of: (shape, { face }) => shape.centre(face) },
  top: { label: 'Top', isCubic: true, of: (shape, { face }) => shape.top(face) },
};
export const VERTEX_HANDLES: Record<string, Handle> = {
  flatness: { label: 'Flatness', of: (shape, { vertex }) => shape.flatness(vertex) },
  along: { label: 'Tilt along', isAngle: true, of: (shape, { vertex }) => shape.tilt(vertex, 0) },
  across: { label: 'Tilt across', isAngle: true, of: (shape, { vertex }) => shape.tilt(vertex, 1) },
  shoulder: { label: 'Shoulder', isCubic: true, of: (shape, { face, vertex }) => shape.shoulder(face, vertex) },
  sway: { label: 'Edge sway', isCubic: true, of: (shape, { vertex, next }) => shape.sway(vertex, next) },
};
const HANDLES = new Map(Object.entries({ ...FACE_HANDLES, ...VERTEX_HANDLES }));
/** Whether each kind of pull may turn normals. */
const PULLS = new Map([
  ['pull', false],
  ['pull-tilt', true],
]);

/** A handle's name and its value, or a pull's name and its height. */
type Edit = [name: string, patch: number, corner: number, value: number];

/** The user's edits, kept in the URL. How far one can go depends on those before it, so they keep their order. */
export class Edits {
  readonly #address: Address;
  #list: Edit[];
  #surface!: Surface;
  #isCubic = false;

  constructor(address: Address) {
    this.#address = address;
    const saved = address.get('edits')?.split('_') ?? [];
    this.#list = saved.map((edit) => edit.split(',')).map(([name, a, b, c]) => [name, +a, +b, +c]);
  }

  get count(): number {
    return this.#list.length;
  }

  /** Makes the edits again, on a surface that has none. Those that it has no place for are dropped. */
  async replay(surface: Surface, isCubic: boolean, signal: AbortSignal): Promise<void> {
    this.#surface = surface;
    this.#isCubic = isCubic;
    const wanted = this.#list;
    this.#list = [];
    for (const [name, patch, corner, value] of wanted.filter((edit) => this.#fits(edit))) {
      const place = placeOf(surface, patch, corner);
      if (PULLS.has(name)) this.pull(place, value, PULLS.get(name)!);
      else this.set(name, place, value);
      await breathe();
      signal.throwIfAborted();
    }
    if (!wanted.every((edit) => this.#fits(edit))) showWarning('Edits that do not fit this surface were left out.');
    this.#save();
  }

  /** Returns the value reached. */
  set(name: string, place: Place, value: number): number {
    const reached = HANDLES.get(name)!.of(controlShape(this.#surface), place).set(value);
    const edit: Edit = [name, place.patch, place.corner, +reached.toFixed(4)];
    const continuesDrag = this.#list.at(-1)?.every((part, i) => i === 3 || part === edit[i]);
    if (continuesDrag) this.#list.pop();
    this.#list.push(edit);
    this.#save();
    return reached;
  }

  pull(place: Place, height: number, tilt: boolean): PassNearResult {
    const result = controlShape(this.#surface).passNear([pointOver(place, height)], { tilt });
    this.#list.push([tilt ? 'pull-tilt' : 'pull', place.patch, place.corner, height]);
    this.#save();
    return result;
  }

  /** Forgets all but the first few, for the next replay. */
  keep(count: number): void {
    this.#list = this.#list.slice(0, count);
  }

  #fits([name, patch, corner, value]: Edit): boolean {
    const isKnown = PULLS.has(name) || (HANDLES.has(name) && (this.#isCubic || !HANDLES.get(name)!.isCubic));
    return isKnown && patch in this.#surface.faceKinds && [0, 1, 2].includes(corner) && Math.abs(value) <= 100;
  }

  #save(): void {
    this.#address.set('edits', this.#list.join('_') || undefined);
  }
}
