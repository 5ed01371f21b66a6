// Fills `previousPosition`. Levels change from call to call, so the last call's vertices are of no use. Its heap and its
// matrices are kept instead, and whatever has moved is evaluated from those first, at this call's levels.
import shader from '../../../../shaders/stages/motion.wgsl?raw';
import { ALIGNMENT, areSame, Buffers } from '../buffers.js';
import { Lasting } from '../encoders.js';
import type { Job, Motion, Setting } from '../job.js';
import { offsetOf } from '../layout.js';
import type { Instance, Share } from '../plan.js';
import type { Recipe, Style } from '../recipes.js';
import type { Recorder } from '../recorder.js';
import type { List, Resident } from '../resident.js';
import { stagesOf } from '../stages.js';
import { WORD, type Bindings } from '../structs.js';
import { FIRST_ROW, MEMBER_WORDS, RUN_WORDS, WORK_HEAD, workTable } from '../tables.js';
import { STORAGE } from '../usage.js';

export const PREVIOUS = 'previousPosition';
/** It marks the attribute as ours, and not one of the mesh's of that name. */
export const PREVIOUS_FORMAT = 'float32x3';

/** The words that a team copies. A resident is a whole number of these. */
const BLOCK = ALIGNMENT / WORD;
const LANES = 32;

/** A resident as `history` has it. It stands in for the resident itself. */
interface Kept extends Pick<Resident, 'all' | 'piece' | 'borders' | 'surface'> {
  version: number;
  copied: Lasting;
}

/** None unless the layout asks for the previous position. */
export function motionRecipes({ layout }: Style): Recipe[] {
  if (!layout.attributes.some(({ format }) => format === PREVIOUS_FORMAT)) return [];
  const [position, previous] = ['position', PREVIOUS].map((name) => offsetOf(layout, name));
  const values = { adaptive: false, vertexStride: layout.stride, position, previous, block: BLOCK };
  return [
    { name: 'motion', entryPoint: 'keepPositions', values, source: () => shader },
    { name: 'motion', entryPoint: 'keepHeap', lanes: LANES, values, source: () => shader },
  ];
}

class History implements Motion {
  readonly #setting: Setting;
  readonly #recipes: Recipe[];
  /** The tables of work for what stands still, for the past of what moves, and for its present. */
  readonly #buffers: Buffers[];
  #history?: GPUBuffer;
  /** Of the last call: its table of members, each one's place there, and their residents. */
  #members = new Uint32Array();
  #places = new Map<Instance, number>();
  #kept = new Map<Resident, Kept>();

  constructor(setting: Setting, recipes: Recipe[]) {
    this.#setting = setting;
    this.#recipes = recipes;
    this.#buffers = [0, 1, 2].map(() => new Buffers(setting.pipelines.device, setting.label, setting.retired));
  }

  writeVertices(job: Job, share: Share, recorder: Recorder, bindings: Bindings, members: Uint32Array): Set<Instance> {
    const [buffers] = this.#buffers;
    const write = (pass: number, shown: Instance[], own?: Bindings): void => {
      const all = { ...bindings, ...own };
      stagesOf(this.#setting, job, { ...share, shown }, this.#buffers[pass], recorder, all, new Map()).writeVertices();
    };
    const run = (
      recipe: Recipe,
      instances: Instance[],
      listOf: (instance: Instance) => List,
      history: GPUBuffer,
    ): void => {
      const words = workTable(instances, listOf);
      const room = WORK_HEAD + RUN_WORDS * share.all.length;
      const work = buffers.write(`${recipe.entryPoint} ${job.slot}`, words, STORAGE, room);
      recorder.dispatch(recipe, words[1], { ...bindings, work, history });
    };
    const heapSize = (bindings.records as GPUBuffer).size;
    const past = (this.#history ??= buffers.reserve('history', heapSize));
    const pastMembers = members.slice();
    const moving = new Set(share.shown.filter((instance) => this.#recall(instance, pastMembers)));
    const ghosts = [...moving].map((instance) => {
      return { ...instance, isMoved: true, resident: this.#kept.get(instance.resident) as unknown as Resident };
    });
    for (const instance of moving) instance.isMoved = true;
    const still = share.shown.filter((instance) => !moving.has(instance));
    write(0, still);
    const room = MEMBER_WORDS * share.all.length;
    write(1, ghosts, { records: past, members: buffers.write(`past members ${job.slot}`, pastMembers, STORAGE, room) });
    run(this.#recipes[0], share.shown.slice(0, 1), () => ({ count: share.counts[0] }), past);
    write(2, [...moving]);

    const history = (this.#history = buffers.reserve('history', heapSize));
    const due = this.#remember(job, share, history !== past);
    run(this.#recipes[1], due, ({ resident }) => ({ count: resident.size / BLOCK }), history);
    this.#members = members.slice();
    return moving;
  }

  retire(): void {
    for (const buffers of this.#buffers) buffers.retire();
  }

  /** Says whether an instance has moved since the last call, and if so gives it its addresses and its matrix of then. */
  #recall(instance: Instance, members: Uint32Array): boolean {
    const place = this.#places.get(instance);
    if (place === undefined) return false;
    const { resident, index } = instance;
    const then = this.#members.subarray(MEMBER_WORDS * place, MEMBER_WORDS * (place + 1));
    const now = members.subarray(MEMBER_WORDS * index, MEMBER_WORDS * (index + 1));
    const { version, all } = this.#kept.get(resident)!;
    const isSame = version === resident.surface.version && all === resident.all;
    if (isSame && areSame(then.subarray(FIRST_ROW), now.subarray(FIRST_ROW))) return false;
    now.set(then.subarray(0, resident.offsets.length));
    now.set(then.subarray(FIRST_ROW), FIRST_ROW);
    return true;
  }

  /** Notes who is shown, and returns an instance of each resident that must be copied. */
  #remember(job: Job, { shown, leaders }: Share, isNew: boolean): Instance[] {
    const last = this.#kept;
    this.#places = new Map(shown.map((instance) => [instance, instance.index]));
    this.#kept = new Map();
    return leaders.filter(({ resident }) => {
      const { surface, all, piece, borders } = resident;
      const { version } = surface;
      const known = last.get(resident);
      const copied = !isNew && known?.all === all ? known.copied : new Lasting();
      this.#kept.set(resident, { surface, all, piece, borders: borders && { ...borders }, version, copied });
      return copied.isDue(job, version);
    });
  }
}

export function motionFor(setting: Setting): Motion | undefined {
  const recipes = motionRecipes(setting);
  return recipes.length > 0 ? new History(setting, recipes) : undefined;
}
