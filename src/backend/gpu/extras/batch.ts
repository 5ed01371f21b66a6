import placement from '../../../../shaders/stages/placement.wgsl?raw';
import { ApatchError } from '../../../errors.js';
import { diagonalOf } from '../../../math/bounds.js';
import { badOption, checkInteger, checkKeys, show } from '../../../options.js';
import { identify, unproxied } from '../../../proxies.js';
import type { Displacements } from '../../../sample/displace/types.js';
import { checkFlag, checkNumbers } from '../../../sample/options.js';
import { pieceOf } from '../../../sample/piece.js';
import { checkSurface, type Surface } from '../../../surface/surface.js';
import type { Buffers } from '../buffers.js';
import { GpuOutput } from '../gpu-output.js';
import type { Heap } from '../heap.js';
import type { Workshop } from '../job.js';
import type { LayoutEntry, Sizes } from '../layout.js';
import type { OutputOptions } from '../options.js';
import {
  identity,
  largestBufferOf,
  rosterOf,
  shareOf,
  type Instance,
  type Need,
  type Roster,
  type Share,
} from '../plan.js';
import { Resident } from '../resident.js';
import { SharedHeap } from './shared-heap.js';

/** The attributes whose size a layout need not give. */
const USUAL = { uv: { size: 2 }, tangent: { size: 4 } };
const BUILT_IN = ['position', 'normal', 'curvature', 'previousPosition', 'member', 'face', 'faceUv'];
/** The floats of the largest vertex. */
const MAX_SIZE = 512;
/** Each material up to the highest has an indirect draw. */
const MAX_MATERIAL = 0xffff;
/** A surface more than this many diagonals from the origin of its coordinates is measured from a corner of its box. */
const FAR = 16;
/** What float32 may leave of the bottom row of an affine matrix, after an inversion. */
const AFFINE_SLACK = 1e-5;

/** A surface in a batch. Change its fields, or its matrix in place, at any time: each `tessellate` reads them. */
export interface BatchMember {
  /** What a layout's `'member'` holds for it. The numbers of removed members are used again. */
  readonly id: number;
  readonly surface: Surface;
  /**
   * From the surface's coordinates to the batch's: an affine matrix of 16 numbers, column by column. Normals, tangents
   * and curvature are those of the placed surface, and a mirror keeps front faces in front.
   */
  matrix: ArrayLike<number>;
  /** Which draw it is in, from 0 to 65,535. The mesh's own groups play no part. */
  material: number;
  /** A hidden member costs no work, and keeps its room. */
  visible: boolean;
  /** In place of the call's `displacement`. With `null` it has none. */
  displacement?: Displacements | undefined;
}

/** A member's fields at first. By default it is visible, with the identity matrix and material 0. */
export interface BatchMemberOptions {
  /** It is kept, not copied. */
  matrix?: ArrayLike<number> | undefined;
  material?: number | undefined;
  visible?: boolean | undefined;
  displacement?: Displacements | undefined;
}

/** An instance with its member's fields, as they were last read. */
interface Entry extends Instance {
  /** Plain arrays lie beside their entries in memory, and so are quicker to visit than typed ones. */
  given: number[];
  material?: number;
  visible?: boolean;
}

/** A batch has no surface yet when its layout is made, so an entry's size declares an attribute. */
function declaredIn(options: OutputOptions): Sizes {
  const entries = (Array.isArray(options?.layout) ? options.layout : []) as (LayoutEntry | undefined)[];
  const declared = entries.flatMap((entry, i): [string, { size: number }][] => {
    if (entry?.size === undefined || BUILT_IN.includes(entry.name)) return [];
    return [[entry.name, { size: checkInteger(`layout[${i}].size`, entry.size, 1, MAX_SIZE) }]];
  });
  return { ...USUAL, ...Object.fromEntries(declared) };
}

/** Reads a member's fields, and says whether that changes the order or the winding of the output. */
function follow(entry: Entry, { id, matrix, material, visible, displacement }: BatchMember): boolean {
  // This runs for every member in every frame, so the name in a message is put together only for an error.
  if (matrix?.length !== 16) checkNumbers(`member ${id}'s matrix`, matrix, 16);
  if (material !== entry.material) checkInteger(`member ${id}'s material`, material, 0, MAX_MATERIAL);
  if (visible !== entry.visible) checkFlag(`member ${id}'s visible`, visible);
  const { given, isMirrored } = entry;
  let k = 0;
  while (k < 16 && matrix[k] === given[k]) k++;
  if (k < 16) move(entry, matrix, k);
  const isReordered = isMirrored !== entry.isMirrored || material !== entry.material || visible !== entry.visible;
  entry.material = material;
  entry.visible = visible;
  entry.displacement = displacement;
  return isReordered;
}

/** Takes a matrix whose numbers have changed from the `first` on. */
function move(entry: Entry, matrix: ArrayLike<number>, first: number): void {
  const { given, matrix: m, id } = entry;
  for (let k = first; k < 16; k++) if (!Number.isFinite(matrix[k])) checkNumbers(`member ${id}'s matrix`, matrix, 16);
  if (Math.abs(matrix[3]) + Math.abs(matrix[7]) + Math.abs(matrix[11]) + Math.abs(matrix[15] - 1) > AFFINE_SLACK) {
    throw new ApatchError(
      'invalid-option',
      `member ${id}'s matrix must be affine, with its translation in numbers 12 to 14`,
    );
  }
  for (let k = first; k < 16; k++) m[k] = given[k] = matrix[k];
  const { anchor } = entry.resident;
  for (let k = 0; k < 3; k++)
    m[12 + k] = given[12 + k] + m[k] * anchor[0] + m[4 + k] * anchor[1] + m[8 + k] * anchor[2];
  entry.isMoved = true;
  entry.isMirrored =
    m[0] * (m[5] * m[10] - m[6] * m[9]) + m[1] * (m[6] * m[8] - m[4] * m[10]) + m[2] * (m[4] * m[9] - m[5] * m[8]) < 0;
}

/** Many surfaces and instances in one pair of buffers, with one budget of triangles. `Tessellator.createBatch` makes one. */
export class GpuBatch extends GpuOutput {
  readonly #entries = new Map<BatchMember, Entry>();
  /** Each surface's resident, and how many members it has. */
  readonly #residents = new Map<Surface, [Resident, number]>();
  readonly #freeIds: number[] = [];
  #roster?: Roster;
  /** Tiles meet bit for bit only if they are measured from one point. */
  #tileAnchor?: number[];
  /** It never falls, so that a material's draw stays where it is. */
  #materialCount = 0;

  /** @internal */
  constructor(workshop: Workshop, options: OutputOptions) {
    super(workshop, options, declaredIn(options), placement);
  }

  /**
   * Adds a surface, or one more instance of it. Instances share its patches, and follow its changes. When the surfaces
   * outgrow their buffer, all are uploaded again.
   */
  add(surface: Surface, options: BatchMemberOptions = {}): BatchMember {
    this.checkAlive();
    checkSurface((surface = unproxied(surface)));
    checkKeys(options, ['matrix', 'material', 'visible', 'displacement']);
    const { matrix = identity(), material = 0, visible = true, displacement } = options;
    const id = this.#freeIds.at(-1) ?? this.#entries.size;
    const member = identify({ id, surface, matrix, material, visible, displacement });
    const [resident, count] = this.#residents.get(surface) ?? [this.#residentOf(surface), 0];
    const [given, own] = [0, 1].map(() => identity().fill(NaN));
    // NaN differs from whatever the member has, which is then checked.
    const entry = {
      resident,
      given,
      matrix: own,
      id,
      isMirrored: false,
      isMoved: true,
      index: 0,
      material: NaN,
      visible: undefined,
    };
    follow(entry, member);
    this.#freeIds.pop();
    this.#entries.set(member, entry);
    this.#residents.set(surface, [resident, count + 1]);
    this.#roster = undefined;
    return member;
  }

  /** A surface's room is freed with its last member. */
  remove(member: BatchMember): void {
    const entry = this.#entries.get((member = unproxied(member)));
    if (!entry) throw badOption('member', 'one that is in this batch', member);
    const { surface } = entry.resident;
    if (--this.#residents.get(surface)![1] === 0) this.#residents.delete(surface);
    this.#entries.delete(member);
    this.#freeIds.push(entry.id);
    this.#roster = undefined;
  }

  /**
   * Binds the buffers, the vertices to slot 0, and makes one indirect draw with the pipeline that the caller has set: of
   * all members, or of those with one material.
   */
  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, material?: number): void {
    if (material !== undefined) checkInteger('material', material, 0, MAX_MATERIAL);
    this.only().draw(pass, material);
  }

  /** @internal */
  protected roster(): Roster {
    this.#entries.forEach((entry, member) => follow(entry, member) && (this.#roster = undefined));
    if (this.#roster) return this.#roster;
    const all = [...this.#entries.values()];
    for (const { material } of all) this.#materialCount = Math.max(this.#materialCount, material! + 1);
    const shown = all.filter(({ visible }) => visible).sort((a, b) => a.material! - b.material!);
    const ranges = Array<number>(2 * (this.#materialCount + 1)).fill(0);
    for (const { material, resident } of shown) {
      const at = 2 * (material! + 1);
      if (ranges[at + 1] === 0) ranges[at] = ranges[1];
      ranges[at + 1] = ranges[1] += resident.piece.count;
    }
    return (this.#roster = rosterOf(all, shown, ranges));
  }

  /** @internal */
  protected createHeap(buffers: Buffers): Heap {
    return new SharedHeap(buffers, this.setting.limit);
  }

  /** @internal */
  protected divide(roster: Roster, need: Need): Share[] {
    const { setting } = this;
    const share = shareOf(setting, roster, need);
    const bytes = largestBufferOf(setting, share.heapSize, share.counts);
    if (bytes <= setting.limit) return [share];
    const found = `this batch needs a buffer of ${bytes} bytes, and the device's limit is ${setting.limit}`;
    throw new ApatchError('limit-exceeded', `${found}: ask for less detail, or use several batches`);
  }

  #residentOf(surface: Surface): Resident {
    const { layout } = this.setting;
    const { attributes, net } = surface.table;
    for (const { name, size } of layout.carried) {
      if (BUILT_IN.includes(name) || (Object.hasOwn(attributes, name) && attributes[name].size === size)) continue;
      throw new ApatchError('invalid-option', `the batch's layout needs an attribute ${show(name)} of size ${size}`);
    }
    const resident = new Resident(
      this.setting,
      surface,
      pieceOf(layout.formats!.tableFor(surface, layout.carried), { start: 0, count: net.faceCount }),
    );
    const { bounds } = surface;
    if (Math.hypot(...bounds.min) > FAR * diagonalOf(bounds)) resident.anchor = [...bounds.min];
    if (surface.borders) resident.anchor = this.#tileAnchor ??= resident.anchor;
    return resident;
  }
}
