import type { PatchKind, PatchTable } from '../../patch/table.js';
import type { SurfaceReport } from '../../surface/report.js';
import type { Implicit } from '../../surface/implicit.js';
import { Surface } from '../../surface/surface.js';
import { ApatchError } from '../../errors.js';
import { ShellField } from '../elements/field.js';
import { carryValues, rowMap, valuesAt, type WallValues } from '../elements/values.js';
import { KIND_NAMES, listFaces, type ShellPatches } from './contour/faces.js';
import { connectNet, placeNet } from './contour/net.js';
import { Layers } from './layers.js';
import { checkLayer, type ShellLayer } from './options.js';
import { findOverlaps, type Overlap } from './overlaps.js';
import type { PrismReport } from './report.js';
import { warningsOf } from './warnings.js';
import type { Scaffold } from './scaffold/scaffold.js';

/** The counts of any surface, which here are of the solid or the contour, and the findings about the prisms. */
export interface ShellReport extends SurfaceReport, PrismReport {
  /** Where the walls of parts that are no neighbours pass through each other, largest first. Found when first read. */
  readonly overlaps: Overlap[];
  /** A sentence for each of `thinned`, `flattened`, `folded` and `overlaps` that is not empty. */
  readonly warnings: string[];
}

/** @internal All that the layers of one shell share. */
export interface Field extends Pick<PatchTable, 'groups'> {
  values: WallValues;
  implicit?: Implicit;
  kinds: readonly PatchKind[];
  splineLevel: number;
  scaffold: Scaffold;
  report: PrismReport;
  overlaps?: Overlap[];
}

/**
 * A solid or one contour of it. It is a `Surface`, so both tessellators and the queries take it. `buildShell` makes
 * one. Its kinds of face are triangle, quad (two faces each), flat, folded and rim.
 */
export class Shell extends Surface {
  override readonly kindNames: readonly string[] = Object.freeze([...KIND_NAMES]);
  readonly #field: Field;
  readonly #patches: ShellPatches;

  /** @internal */
  constructor(field: Field, layers: number[]) {
    const { scaffold, values, groups } = field;
    const patches = { ...listFaces(scaffold, layers.length === 2), scaffold, layers };
    const net = connectNet(scaffold, patches);
    placeNet(scaffold, patches, net, layers);
    super('shell', field.kinds, { net, patches, groups, ...carryValues(values, patches, net) });
    this.inputMap = rowMap(values, net);
    this.#field = field;
    this.#patches = patches;
  }

  override get report(): ShellReport {
    const field = this.#field;
    const overlaps = (): Overlap[] => (field.overlaps ??= findOverlaps(this.withLayer([-1, 1]), field.scaffold));
    return {
      ...super.report,
      ...field.report,
      get overlaps() {
        return overlaps();
      },
      get warnings() {
        return warningsOf(field.report, overlaps());
      },
    };
  }

  override get faceKinds(): Uint8Array {
    return this.#patches.roles;
  }

  /** @internal */
  layers(): Layers {
    return new Layers(this.#field.scaffold, this.#field.splineLevel);
  }

  /** @internal */
  override implicit(): Implicit {
    return (this.#field.implicit ??= new ShellField(this.layers()));
  }

  /** @internal */
  get wallValues(): WallValues {
    return this.#field.values;
  }

  /** The layer of a contour, or the two between which a solid lies. */
  get layer(): ShellLayer {
    const { layers } = this.#patches;
    return layers.length === 1 ? layers[0] : [layers[1], layers[0]];
  }

  /** Another contour or solid over the same prisms, which are not built again. */
  withLayer(layer: ShellLayer): Shell {
    return new Shell(this.#field, checkLayer(layer));
  }

  /** Moves a contour, or the walls of a solid, in place. A `GpuMesh` follows at its next `tessellate`. */
  setLayer(layer: ShellLayer): void {
    const patches = this.#patches;
    const layers = checkLayer(layer);
    if (layers.length !== patches.layers.length) {
      const takes = layers.length === 1 ? 'a solid takes two layers' : 'a contour takes one layer';
      throw new ApatchError('invalid-option', `setLayer on ${takes}; withLayer turns one into the other`);
    }
    patches.layers = layers;
    placeNet(patches.scaffold, patches, this.table.net, layers);
    if (this.wallValues.vertices) this.table.attributes = valuesAt(this.wallValues, layers);
    this.markChanged();
  }

  /** @internal */
  override toData(): never {
    throw new ApatchError('invalid-option', 'a shell cannot be packed: build it in the thread that needs it');
  }

  /** A shell's vertices cannot move: this throws. */
  override update(): never {
    throw new ApatchError('invalid-state', 'a shell cannot be updated; call buildShell again');
  }
}
