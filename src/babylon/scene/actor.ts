// One surface of a scene, from frame to frame: its pose, its detail, and the stand-ins that draw it.
import type { Plane } from '@babylonjs/core/Maths/math.plane.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import { looseBounds } from '../../adapter/measures.js';
import type { Figure } from '../../adapter/scene/figure.js';
import { NO_ORIGIN, Smoothing } from '../../adapter/smoothing.js';
import { sagOf, type Eye } from '../../adapter/view.js';
import { patchBounds } from '../../query/hierarchy.js';
import type { GpuTessellateOptions, Tessellator } from '../../backend/gpu/index.js';
import { Display, isSameList } from '../display.js';
import { isSkinned } from '../input.js';
import { needsArrays } from '../triangles.js';
import { isShown, placesOf } from '../view.js';
import type { Owner } from './sources.js';
import { StandIn } from './stand-in.js';

export class Actor {
  readonly figure: Figure<Owner>;
  readonly smoothing: Smoothing;
  /** One for each part. */
  readonly displays: Display[];
  /** Its buffers are gone, and it stays blank until it is told to try again. */
  hasFailed = false;
  private readonly mayMoveOrigin: boolean;
  /** The surface's version that the bounds are for. */
  private version: number;

  constructor(figure: Figure<Owner>, mayMoveOrigin: boolean, tessellator?: Tessellator) {
    const { surface, parts, copies, rig } = figure;
    this.figure = figure;
    this.mayMoveOrigin = mayMoveOrigin;
    this.version = surface.version;
    this.smoothing = new Smoothing(surface, {}, mayMoveOrigin);
    this.smoothing.onFault = () => this.blank();
    if (tessellator && !copies.flat().some(({ mesh }) => needsArrays(mesh))) this.smoothing.upload(tessellator);
    // While it is still at rest.
    if (rig) sagOf(surface);
    const bounds = rig ? looseBounds(surface) : patchBounds(surface);
    this.displays = parts.map((part, i) => {
      const { triangles } = copies[0][i];
      const display = new Display({ surface, part, triangles, bounds }, this.smoothing.backend === 'gpu');
      for (const { mesh } of copies.map((owners) => owners[i])) if (!mesh.isDisposed()) new StandIn(mesh, display);
      return display;
    });
  }

  get standIns(): StandIn[] {
    return this.displays.flatMap(({ meshes }) => meshes as StandIn[]);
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

  /** The caller's meshes and instances that would be drawn if they were in view. */
  get shown(): AbstractMesh[] {
    return this.standIns.flatMap(({ coarse }) => [coarse, ...coarse.instances]).filter(isShown);
  }

  /** Takes the pose, and all else that the caller may have changed. */
  follow(): void {
    const { figure, displays, standIns } = this;
    const coarseOf = (part: number) => (displays[part].meshes[0] as StandIn | undefined)?.coarse;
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
      const bounds = looseBounds(figure.surface);
      for (const display of displays) display.setBounds(bounds);
    }
    for (const standIn of standIns) standIn.follow();
  }

  isInView(frusta: readonly Plane[][]): boolean {
    return this.shown.some(
      (mesh) => mesh.alwaysSelectAsActiveMesh || frusta.some((planes) => mesh.isInFrustum(planes)),
    );
  }

  /** Parts are usually in the same places, which then count once. */
  places(eyes: readonly Eye[]): number[][] {
    const lists = this.displays.map(({ meshes }) =>
      (meshes as StandIn[])
        .flatMap(({ coarse }) => [coarse, ...coarse.instances].filter(isShown))
        .flatMap((mesh) => placesOf(mesh, NO_ORIGIN, eyes)),
    );
    return lists.flatMap((list, i) => list.filter((place, k) => i === 0 || !isSameList(place, lists[0][k] ?? [])));
  }

  show(detail?: GpuTessellateOptions): void {
    const { smoothing, displays, standIns } = this;
    if (this.hasFailed) return;
    smoothing.mayMoveOrigin = this.mayMoveOrigin && !standIns.some(({ coarseInstances }) => coarseInstances.areAny);
    const output = smoothing.refresh(detail);
    if (!output) return;
    const isNew = !this.isShowing || displays.some(({ origin }) => origin !== smoothing.origin);
    for (const display of displays) display.show(output, smoothing.origin, display.bounds);
    if (isNew) for (const standIn of standIns) standIn.follow();
  }

  moveTo(tessellator: Tessellator): void {
    this.smoothing.upload(tessellator);
    this.hasFailed = false;
  }

  blank(): void {
    this.hasFailed = true;
    for (const display of this.displays) display.blank();
  }

  dispose(): void {
    for (const standIn of this.standIns) standIn.dispose();
    // A frame in progress may have recorded draws from the buffers. It is submitted before this runs.
    queueMicrotask(() => this.smoothing.destroy());
  }
}
