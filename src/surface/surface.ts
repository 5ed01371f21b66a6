import { boundsOf, type Bounds } from '../math/bounds.js';
import type { Attribute, Group } from '../mesh/mesh.js';
import { refreshNet, type Net } from '../mesh/net.js';
import { badOption } from '../options.js';
import { writeHeader } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Patches, Scheme } from '../schemes/scheme.js';
import { reportOn, type SurfaceReport } from './report.js';
import type { Seams } from '../mesh/seams.js';
import { updateNet, type SurfaceUpdate } from './update.js';

/** All of a surface but its scheme's code, as plain data. */
export interface PatchTable {
  net: Net;
  patches: Patches;
  seams: Seams;
  /** Per input vertex. */
  attributes: Record<string, Attribute<Float32Array>>;
  /** Over the input's indices. */
  groups: Group[];
}

/** A smooth surface with one patch over each face of a mesh. `buildSurface` makes one. */
export class Surface {
  /** @internal */
  readonly scheme: Scheme;
  /** @internal */
  readonly table: PatchTable;
  /** @internal */
  readonly kinds: Scheme['kinds'];
  /** @internal Numbers in the longest record. */
  readonly stride: number;
  /** @internal Counts changes. */
  version = 0;
  /** @internal The version in which each face's record or corners last changed. */
  readonly faceVersions: Uint32Array;
  /** The names of the kinds in `faceKinds`. */
  readonly kindNames: readonly string[];
  #report?: SurfaceReport;
  #bounds?: Bounds;

  /** @internal */
  constructor(scheme: Scheme, data: PatchTable) {
    this.scheme = scheme;
    this.table = data;
    this.kinds = scheme.kinds;
    this.stride = scheme.stride;
    this.faceVersions = new Uint32Array(data.net.faceCount);
    this.kindNames = Object.freeze(scheme.kinds.map(({ name }) => name));
  }

  get report(): SurfaceReport {
    return (this.#report ??= reportOn(this.table.net, this.kindNames, this.faceKinds));
  }

  /** Per face, an index into `kindNames`. Read it; do not write to it. */
  get faceKinds(): Uint8Array {
    return this.table.patches.faceKinds;
  }

  /** Per face, its number in the input. The two differ only after faces that were dropped. */
  get faceSources(): Int32Array {
    return this.table.net.faceSources;
  }

  /** The box of the mesh's vertices. Patches can bulge a little past it. */
  get bounds(): Bounds {
    return (this.#bounds ??= boundsOf(this.table.net.positions));
  }

  /** Moves vertices or changes their normals, and rebuilds the patches near them. Creases stay where they are. */
  update(update: SurfaceUpdate): void {
    const { net, patches } = this.table;
    this.markChanged(this.scheme.refresh(net, patches, refreshNet(net, updateNet(net, update), this.scheme.cutter)));
  }

  /** @internal */
  markChanged(faces: Int32Array): void {
    this.version++;
    for (let i = 0; i < faces.length; i++) this.faceVersions[faces[i]] = this.version;
    this.#report = this.#bounds = undefined;
  }

  /** @internal Fills a record of the scheme's stride, and returns the kernel that reads it. */
  expand(face: number, record: Float64Array): Kernel {
    const { net, patches } = this.table;
    writeHeader(net, face, record);
    this.scheme.writeRecord(net, patches, face, record);
    return this.scheme.kinds[patches.faceKinds[face]].kernel;
  }
}

export function checkSurface(surface: unknown): void {
  if (!(surface instanceof Surface)) throw badOption('surface', 'the result of buildSurface', surface);
}
