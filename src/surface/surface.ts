import { boundsOf, type Bounds } from '../math/bounds.js';
import type { Net } from '../mesh/net.js';
import { badOption } from '../options.js';
import type { Borders } from '../patch/borders.js';
import { writeHeader } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { InputMap } from '../patch/places.js';
import type { SplineSampler } from '../patch/spline/sampler.js';
import { strideOf, type PatchKind, type PatchTable } from '../patch/table.js';
import { shield } from '../proxies.js';
import type { Implicit } from './implicit.js';
import { reportOn, type SurfaceReport } from './report.js';

/** New positions or normals for the mesh that a surface was built from. */
export interface SurfaceUpdate {
  /** The input vertices that change. Default: all, in order. */
  vertices?: ArrayLike<number>;
  /** x, y, z for each of those vertices. Vertices that were welded move as one, to the last position given. */
  positions?: ArrayLike<number>;
  /** x, y, z for each of those vertices. Zero asks for an estimate. */
  normals?: ArrayLike<number>;
}

/** @internal All of a surface but its code. */
export interface SurfaceData {
  table: PatchTable;
}

/** @internal A rig's pose, which a GPU takes by itself. The table lags behind it until something reads that. */
export interface Poser {
  /** It holds the vertices. */
  bounds: Bounds;
  /** Brings the table to the pose, or throws if only the GPU has that. */
  catchUp(): void;
  /** Leaves the surface to an update. */
  yieldTo(update: SurfaceUpdate): void;
}

/** A smooth surface over the faces of a mesh. `buildSurface` makes one. */
export abstract class Surface {
  /** @internal */
  readonly schemeName: string;
  /** @internal Its net's positions and normals may lag behind an update: `posedNet` has them. */
  readonly table: PatchTable;
  /** @internal Where the patches are linear in a cage, as a subdivision surface's are. */
  readonly sampler?: SplineSampler;
  /** @internal With a sampler: where the input's vertices are. The sampler's points may lag behind. */
  cage?: Float32Array | Float64Array;
  /** @internal Where some faces are not the input's triangles. */
  declare inputMap?: InputMap;
  /** @internal With `boundary: 'shared'`. */
  declare borders?: Borders;
  /** @internal From a rig that poses on the GPU, until the next update. */
  declare poser?: Poser;
  /** @internal The attributes that are splines too, with a sampler for each three of their numbers. */
  readonly fields = new Map<string, SplineSampler[]>();
  /** @internal */
  readonly kinds: readonly PatchKind[];
  /** @internal Numbers in the longest record. */
  readonly stride: number;
  /** @internal Counts changes. */
  version = 0;
  /** The names of the kinds in `faceKinds`. */
  readonly kindNames: readonly string[];
  readonly #faceVersions: Uint32Array;
  /** Whether all faces have changed, which `#faceVersions` does not say yet. */
  #haveAllChanged = false;
  #report?: SurfaceReport;
  #bounds?: Bounds;

  /** @internal */
  constructor(schemeName: string, kinds: readonly PatchKind[], table: PatchTable) {
    shield(this, Surface);
    this.schemeName = schemeName;
    this.table = table;
    this.kinds = kinds;
    this.stride = strideOf(kinds);
    this.#faceVersions = new Uint32Array(table.net.faceCount);
    this.kindNames = Object.freeze(kinds.map(({ name }) => name));
  }

  get report(): SurfaceReport {
    return (this.#report ??= this.makeReport());
  }

  /** @internal */
  protected makeReport(): SurfaceReport {
    return { scheme: this.schemeName, ...reportOn(this.table.net, this.kindNames, this.faceKinds) };
  }

  /** Per face, an index into `kindNames`. Read it; do not write to it. */
  get faceKinds(): Uint8Array {
    return this.table.patches.faceKinds;
  }

  /** @internal The version in which each face's record or corners last changed. */
  get faceVersions(): Uint32Array {
    if (this.#haveAllChanged) this.#faceVersions.fill(this.version);
    this.#haveAllChanged = false;
    return this.#faceVersions;
  }

  /** Per face, its number in the input. The two differ only after faces that were dropped. */
  get faceSources(): Int32Array {
    return this.table.net.faceSources;
  }

  /** The box of the mesh's vertices, or a looser one in a rig's pose. Patches can bulge a little past it. */
  get bounds(): Bounds {
    return this.poser?.bounds ?? (this.#bounds ??= this.measureBounds());
  }

  /** @internal */
  protected measureBounds(): Bounds {
    return boundsOf(this.table.net.positions);
  }

  /** Moves vertices or changes their normals, and rebuilds the patches near them. Creases stay where they are. */
  abstract update(update: SurfaceUpdate): void;

  /** @internal A shell's function and prisms. */
  implicit?(): Implicit;

  /** @internal */
  posedNet(): Net {
    this.poser?.catchUp();
    return this.table.net;
  }

  /** @internal They are not copied. */
  toData(): SurfaceData {
    return { table: this.table };
  }

  /** @internal Default: all faces. */
  markChanged(faces?: Int32Array): void {
    const versions = faces && this.faceVersions;
    this.version++;
    this.#haveAllChanged = !faces;
    faces?.forEach((face) => (versions![face] = this.version));
    this.#report = this.#bounds = undefined;
  }

  /** @internal Fills a record of `stride` numbers, and returns the kernel that reads it. */
  expand(face: number, record: Float64Array, isFleeting?: boolean): Kernel {
    const { patches } = this.table;
    const net = this.posedNet();
    writeHeader(net, face, record);
    let kind = this.kinds[patches.faceKinds[face]];
    if (isFleeting) kind = kind.fleeting ?? kind;
    kind.expand(net, patches, face, record);
    return kind.kernel;
  }
}

export function checkSurface(surface: unknown): void {
  if (!(surface instanceof Surface)) throw badOption('surface', 'the result of buildSurface', surface);
}
