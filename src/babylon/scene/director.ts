// Brings a smooth scene up to date before each frame.
import { Frustum } from '@babylonjs/core/Maths/math.frustum.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { shareDetail } from '../../adapter/scene/budget.js';
import type { Figure } from '../../adapter/scene/figure.js';
import { shareOf, type Detail } from '../../adapter/scene/options.js';
import { tessellatorOf } from '../../adapter/smoothing.js';
import { cpuDetailOf, evenDetailOf, gpuDetailOf, type ViewLimits } from '../../adapter/view.js';
import { ApatchError } from '../../errors.js';
import type { SamplingOptions } from '../../sample/options.js';
import { deviceOf, drawsIndirectly } from '../internals.js';
import { beforeEachFrame, camerasOf, eyesOf, isSeenFromElsewhere, worldOf } from '../view.js';
import { Actor, type Setting } from './actor.js';
import { Batches } from './batches.js';
import type { Owner } from './sources.js';

/** For a scene with no camera yet. */
const FIRST_LEVEL = 4;

/** Runs the work of one surface. */
type Guard = (work: () => void) => void;

const facesOf = ({ figure }: Actor): number => figure.surface.faceKinds.length;

/** Each surface's own part of a level, a tolerance or a budget. */
function shareOut(detail: SamplingOptions, actors: readonly Actor[]): Map<Actor, SamplingOptions> {
  const placed = actors.map(({ smoothing: { surface, displacement }, copyCount, standIns }) => {
    const { m } = worldOf(standIns[0].coarse);
    const scale = Math.max(...[0, 4, 8].map((at) => Math.hypot(m[at], m[at + 1], m[at + 2])));
    return { surface, displacement, copies: copyCount, scale: scale || 1 };
  });
  return new Map(shareDetail(detail, placed).map((own, i) => [actors[i], own]));
}

export class Director {
  actors: Actor[] = [];
  private readonly scene: Scene;
  private readonly setting: Setting;
  private batches?: Batches;
  /** A camera's limits, or each surface's fixed detail. */
  private detail: ViewLimits | Map<Actor, SamplingOptions> = new Map();
  private readonly stops: (() => unknown)[] = [];
  private readonly warnings = new Set<string>();

  constructor(scene: Scene, setting: Setting) {
    this.scene = scene;
    this.setting = setting;
    this.batches = setting.tessellator && new Batches(setting.tessellator);
  }

  /** Rejects if the device fails at the first tessellation. */
  async start(figures: readonly Figure<Owner>[], detail: Detail): Promise<void> {
    const { scene } = this;
    for (const figure of figures) this.actors.push(new Actor(figure, this.setting));
    this.setDetail(detail);
    const { onContextRestoredObservable: restores } = scene.getEngine();
    const disposal = scene.onDisposeObservable.add(() => this.dispose());
    const restore = restores.add(() => void this.recover());
    this.stops.push(
      beforeEachFrame(scene, () => this.show(this.detail, (work) => this.warnOfErrors(work))),
      () => [scene.onDisposeObservable.remove(disposal), restores.remove(restore)],
    );
    await Promise.all([this.batches?.finished(), ...this.actors.map(({ smoothing }) => smoothing.finished())]);
  }

  /** Without one it repeats the last. A detail that is refused is not kept. */
  setDetail(given?: Detail): void {
    this.dropEmpty();
    for (const actor of this.actors) actor.hasFailed = false;
    const detail = given?.fixed ? shareOut(given.fixed, this.actors) : (given?.limits ?? this.detail);
    this.show(detail, (work) => work());
    this.detail = detail;
  }

  dispose(): void {
    for (const stop of this.stops.splice(0)) stop();
    this.batches?.clear();
    this.batches = undefined;
    for (const actor of this.actors.splice(0)) actor.dispose();
  }

  private dropEmpty(): void {
    for (const actor of this.actors) if (actor.standIns.length === 0) actor.dispose();
    this.actors = this.actors.filter(({ standIns }) => standIns.length > 0);
  }

  private show(detail: Director['detail'], guard: Guard): void {
    this.dropEmpty();
    for (const actor of this.actors) guard(() => actor.follow());
    if (!(detail instanceof Map)) return this.showToCameras(detail, guard);
    this.batches?.clear();
    for (const actor of this.actors) guard(() => actor.show(detail.get(actor)));
  }

  /** Gives each surface the detail that the cameras need, and spends nothing on one that they cannot see. */
  private showToCameras(limits: ViewLimits, guard: Guard): void {
    const { scene, actors, batches } = this;
    const cameras = camerasOf(scene);
    const eyes = eyesOf(cameras);
    const cull = eyes.length > 0 && !isSeenFromElsewhere(scene, cameras);
    const frusta = eyes.map(({ viewProjection }) => Frustum.GetPlanes(Matrix.FromArray(viewProjection)));
    const faceCount = actors.reduce((sum, actor) => sum + facesOf(actor) * actor.copyCount, 0);
    const isIndirect = !!batches && drawsIndirectly(scene.getEngine());
    if (!isIndirect) batches?.clear();
    for (const actor of isIndirect
      ? batches.show(scene, actors, { detail: { limits }, eyes, cull, faceCount })
      : actors) {
      guard(() => {
        actor.leaveBatch();
        if (actor.isShowing && cull && !actor.isInView(frusta)) return;
        const { surface, displacement, backend } = actor.smoothing;
        const sight = { eyes, places: actor.places(eyes), bounds: surface.bounds };
        const share = shareOf(limits, facesOf(actor), actor.copyCount, faceCount, !!displacement);
        // Of the CPU's two ways, only a tolerance counts a map's detail.
        const detail =
          isIndirect && backend === 'gpu'
            ? gpuDetailOf(sight, { ...share, cull: cull && actor.mayCull })
            : (displacement ? cpuDetailOf : evenDetailOf)(surface, sight, share);
        if (detail || !actor.isShowing || eyes.length === 0) actor.show(detail ?? { level: FIRST_LEVEL });
      });
    }
  }

  /** An error in a frame would end the render loop. */
  private warnOfErrors(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ApatchError)) throw error;
      if (!this.warnings.has(error.message)) this.setting.warn(`apatch could not follow a frame: ${error.message}`);
      this.warnings.add(error.message);
    }
  }

  /** The engine replaces a lost device by itself, but cannot refill buffers that have no arrays. */
  private async recover(): Promise<void> {
    if (!this.setting.tessellator) return;
    const lost = this.actors.filter(({ smoothing }) => smoothing.backend === 'gpu');
    for (const actor of lost) actor.blank();
    const tessellator = await tessellatorOf(deviceOf(this.scene.getEngine())!);
    for (const actor of lost) actor.moveTo(tessellator);
    this.batches?.clear();
    this.batches &&= new Batches(tessellator);
  }
}
