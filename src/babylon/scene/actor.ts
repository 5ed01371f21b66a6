// One surface of a scene, from frame to frame: its pose, its detail, and the stand-ins that draw it.
import type { Plane } from '@babylonjs/core/Maths/math.plane.js';
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { versioned } from '../../adapter/displacement.js';
import type { Figure } from '../../adapter/scene/figure.js';
import { NO_ORIGIN, Smoothing, type GpuOutput } from '../../adapter/smoothing.js';
import { sagOf, type Eye } from '../../adapter/view.js';
import type { Displacement } from '../../sample/displace/types.js';
import type { GpuTessellateOptions, Tessellator } from '../../backend/gpu/index.js';
import { Display } from '../display.js';
import { isSkinned } from '../input.js';
import { needsArrays } from '../triangles.js';
import { isShown, Places } from '../view.js';
import type { Owner } from './sources.js';
import { StandIn } from './stand-in.js';

export interface Setting {
  mayMoveOrigin: boolean;
  tessellator?: Tessellator;
  displacement?: Displacement | null;
  warn: (message: string) => void;
}

/** One for each group. A map cannot displace a part that has no UVs. */
function displacementsOf({ parts, copies }: Figure<Owner>, { displacement, warn }: Setting): (Displacement | null)[] {
  const { map, uv = 'uv' } = displacement!;
  const isImage = typeof map === 'object' && !!map && !('wgsl' in map);
  const given = versioned(displacement!);
  return parts.flatMap(({ sizes, groupCount }, i) => {
    const isLacking = isImage && !Object.hasOwn(sizes, uv);
    if (isLacking)
      warn(`apatch did not displace the mesh ${JSON.stringify(copies[0][i].mesh.name)}: it has no "${uv}"`);
    return Array<Displacement | null>(groupCount).fill(isLacking ? null : given);
  });
}

export class Actor {
  readonly figure: Figure<Owner>;
  readonly smoothing: Smoothing;
  /** One for each part. */
  readonly displays: Display[];
  /** Its buffers are gone, and it stays blank until it is told to try again. */
  hasFailed = false;
  private tessellator?: Tessellator;
  private readonly mayMoveOrigin: boolean;
  /** The surface's version that the bounds are for. */
  private version: number;

  constructor(figure: Figure<Owner>, setting: Setting) {
    const { mayMoveOrigin, tessellator } = setting;
    const { surface, parts, copies, rig } = figure;
    this.figure = figure;
    this.tessellator = tessellator;
    this.mayMoveOrigin = mayMoveOrigin;
    this.version = surface.version;
    this.smoothing = new Smoothing(surface, {}, mayMoveOrigin);
    this.smoothing.onFault = () => this.blank();
    if (tessellator && !copies.flat().some(({ mesh }) => needsArrays(mesh))) this.smoothing.upload(tessellator);
    const maps = setting.displacement ? displacementsOf(figure, setting) : [];
    if (maps.some(Boolean)) this.smoothing.displacement = maps.every(Boolean) ? maps[0] : maps;
    // While it is still at rest.
    if (rig) sagOf(surface);
    const bounds = this.smoothing.bounds(!rig);
    this.displays = parts.map((part, i) => {
      const { triangles } = copies[0][i];
      const display = new Display({ surface, part, triangles, bounds }, this.smoothing.backend === 'gpu');
      for (const { mesh } of copies.map((owners) => owners[i])) if (!mesh.isDisposed()) new StandIn(mesh, display);
      return display;
    });
  }

  get standIns(): StandIn[] {
    const { displays } = this;
    return (displays.length === 1 ? displays[0].meshes : displays.flatMap(({ meshes }) => meshes)) as StandIn[];
  }

  get isShowing(): boolean {
    return !this.displays.every(({ isBlank }) => isBlank);
  }

  /** How many times it is drawn, at most. Hiding a copy does not change it, so that the buffers keep their size. */
  get copyCount(): number {
    const copiesOf = ({ coarse }: StandIn): number => coarse.instances.length + (coarse.thinInstanceCount || 1);
    return Math.max(
      ...this.displays.map(({ meshes }) => (meshes as StandIn[]).reduce((sum, one) => sum + copiesOf(one), 0)),
    );
  }

  /** Whether its vertices stay where its matrices put them. */
  get mayCull(): boolean {
    return this.standIns.every(
      ({ coarse }) =>
        !coarse.alwaysSelectAsActiveMesh && !coarse.ignoreCameraMaxZ && !coarse.isWorldMatrixCameraDependent(),
    );
  }

  /** Takes the pose, and all else that the caller may have changed. */
  follow(): void {
    const { figure, displays, standIns } = this;
    const coarseOf = (part: number): Mesh | undefined => (displays[part].meshes[0] as StandIn | undefined)?.coarse;
    if (figure.rig) {
      const { coarse } = standIns[0];
      // The scene prepares only the skeletons of meshes that it draws.
      coarse.skeleton?.prepare(true);
      figure.pose(
        isSkinned(coarse) ? coarse.skeleton?.getTransformMatrices(coarse) : undefined,
        (part, target) => coarseOf(part)?.morphTargetManager?.getTarget(target)?.influence ?? 0,
      );
    }
    if (this.version !== figure.surface.version) {
      this.version = figure.surface.version;
      const bounds = this.smoothing.bounds(false);
      for (const display of displays) display.setBounds(bounds);
    }
    for (const standIn of standIns) standIn.follow();
  }

  isInView(frusta: readonly Plane[][]): boolean {
    return this.someShown((mesh) => mesh.alwaysSelectAsActiveMesh || frusta.some((planes) => mesh.isInFrustum(planes)));
  }

  places(eyes: readonly Eye[]): number[][] {
    const places = new Places(eyes);
    this.someShown((mesh) => void places.add(mesh));
    return places.list;
  }

  show(detail?: GpuTessellateOptions): void {
    const { smoothing, displays, standIns } = this;
    if (this.hasFailed) return;
    this.leaveBatch();
    smoothing.mayMoveOrigin = this.mayMoveOrigin && !standIns.some(({ coarseInstances }) => coarseInstances.areAny);
    const output = smoothing.refresh(detail);
    if (!output) return;
    const isNew = !this.isShowing || displays.some(({ origin }) => origin !== smoothing.origin);
    for (const display of displays) display.show(output, smoothing.origin, display.bounds);
    if (isNew) for (const standIn of standIns) standIn.follow();
  }

  /** Draws from a batch's output, in which it is where a matrix puts it. */
  showBatched(output: GpuOutput, slot: number, matrix: Matrix): void {
    const [display] = this.displays;
    this.place(matrix);
    display.show(output, NO_ORIGIN, display.bounds, slot);
    this.standIns[0].follow();
  }

  leaveBatch(): void {
    this.place(undefined);
  }

  moveTo(tessellator: Tessellator): void {
    this.tessellator = tessellator;
    this.smoothing.upload(tessellator);
    this.hasFailed = false;
  }

  blank(): void {
    this.hasFailed = true;
    for (const display of this.displays) display.blank();
  }

  dispose(): void {
    for (const standIn of [...this.standIns]) standIn.dispose();
    // A frame in progress may have recorded draws from the buffers. It is submitted before this runs.
    queueMicrotask(() => this.smoothing.destroy());
  }

  /** Tries the caller's meshes and instances that would be drawn if they were in view. */
  private someShown(test: (mesh: AbstractMesh) => unknown): boolean {
    const passes = (mesh: AbstractMesh): unknown => isShown(mesh) && test(mesh);
    return this.standIns.some(({ coarse }) => passes(coarse) || coarse.instances.some(passes));
  }

  private place(matrix?: Matrix): void {
    const [display] = this.displays;
    const { placement } = display;
    if (matrix && placement ? matrix.equals(placement) : matrix === placement) return;
    // On joining a batch or leaving one, its own buffers start afresh.
    if (!matrix || !placement) {
      this.smoothing.upload(this.tessellator!);
      display.blank();
    }
    display.placement = matrix?.clone();
    display.setBounds(display.bounds);
  }
}
