// Brings a smooth scene up to date whenever a renderer comes to it.
import type { Camera, Mesh, Object3D, Scene } from 'three';
import { leftAlone } from '../../adapter/scene/build.js';
import type { Figure } from '../../adapter/scene/figure.js';
import type { Detail } from '../../adapter/scene/options.js';
import { areSame } from '../../backend/gpu/buffers.js';
import { ApatchError } from '../../errors.js';
import type { Surface } from '../../surface/surface.js';
import { eyesOf, type ThreeRenderer } from '../view.js';
import { sharesOf, showAlone, type Act } from './act.js';
import { Batch, isBatchable } from './batch.js';
import { Cover, stampOf, type Stage } from './cover.js';
import { Holder } from './doubles.js';
import { copyCountOf, type Frame } from './frame.js';
import { nameOf, poserOf } from './sources.js';

/** With two eyes each, these are as many as one tessellation serves. */
const MAX_CAMERAS = 8;

export type Setting = Pick<Frame, 'renderer' | 'gpu' | 'mayMoveOrigin' | 'detail' | 'shares'> &
  Stage['setting'] & {
    /** For each mesh, as it was read. */
    stamps: Map<Mesh, unknown[]>;
  };

/** `WebGPURenderer` draws a shadow map by rendering the scene again, within the frame and under a material of its own. */
function isShadowPass(object: Object3D): boolean {
  while (object.parent) object = object.parent;
  const material = (object as Partial<Scene>).overrideMaterial;
  return !!material && ('isShadowPassMaterial' in material || 'isShadowNodeMaterial' in material);
}

export class Director implements Stage {
  /** By their meshes' ids, which a proxy of a mesh has too. */
  private readonly covers = new Map<number, Cover>();
  private readonly root: Object3D;
  readonly setting: Setting;
  private readonly acts = new Set<Act>();
  /** By layout. It is null once a batch has passed the device's limits. */
  private readonly batches = new Map<string, Batch | null>();
  /** The parent of the batches' doubles. */
  private readonly holder?: Holder;
  private isHolderAwaited = false;
  private readonly faceCount: number;
  /** Those in use, the last used first. A mirror renders within another camera's frame, so the triangles must serve both. */
  private cameras: Camera[] = [];

  constructor(root: Object3D, figures: readonly Figure<Mesh>[], setting: Setting) {
    this.root = root;
    this.setting = setting;
    this.faceCount = figures.reduce((sum, figure) => sum + copyCountOf(figure) * figure.surface.faceKinds.length, 0);
    for (const figure of figures) {
      const pose = poserOf(figure);
      const copies = figure.copies.map((meshes) =>
        meshes.map((mesh, part) => new Cover(this, figure, mesh, part, pose)),
      );
      const covers = copies.flat();
      for (const cover of covers) this.covers.set(cover.mesh.id, cover);
      this.acts.add({ copies, covers, pose, solos: new Map(), layout: JSON.stringify(figure.parts[0].sizes) });
    }
    if (!setting.gpu || figures.length === 0) return;
    this.holder = new Holder((camera) => {
      this.visit(root, camera, this.isHolderAwaited);
      this.isHolderAwaited = false;
    });
    root.add(this.holder);
  }

  surfaceOf(mesh: Object3D): Surface | undefined {
    return this.covers.get(mesh?.id)?.figure.surface;
  }

  onVisit(cover: Cover, camera: Camera): void {
    this.visit(cover.mesh, camera, cover.isAwaited || !cover.isVisible);
    cover.isAwaited = false;
  }

  onRenderer(renderer: ThreeRenderer): void {
    this.setting.renderer ??= renderer;
  }

  /** A level or a tolerance takes effect at once, and is not kept if it is refused. */
  setDetail(detail: Detail): void {
    const { setting } = this;
    for (const [layout, batch] of this.batches) if (!batch) this.batches.delete(layout);
    const { shares, detail: before } = setting;
    try {
      Object.assign(setting, { detail, shares: undefined });
      if (!detail.fixed) return;
      this.root.updateWorldMatrix(true, false);
      this.root.updateMatrixWorld(true);
      if (detail.fixed.triangleBudget !== undefined) setting.shares = sharesOf([...this.acts], detail.fixed);
      this.update((error) => {
        throw error;
      });
    } catch (error) {
      Object.assign(setting, { detail: before, shares });
      throw error;
    } finally {
      this.expectNone();
    }
  }

  dispose(): void {
    for (const act of this.acts) this.drop(act, false);
    for (const batch of this.batches.values()) batch?.dispose();
    this.batches.clear();
    this.holder?.removeFromParent();
  }

  /** Nothing says that a call of `render` has begun, but an object that was not expected shows it. */
  private visit(object: Object3D, camera: Camera, isAwaited: boolean): void {
    if ((isAwaited && camera === this.cameras[0]) || isShadowPass(object)) return;
    const last = this.cameras.indexOf(camera);
    this.cameras = [camera, ...this.cameras.slice(0, last < 0 ? MAX_CAMERAS - 1 : last)];
    // An error thrown here would stop the whole frame, and every one after it.
    this.update((error, act) => this.leave(act, error.message));
  }

  private expectNone(): void {
    this.isHolderAwaited = false;
    for (const cover of this.covers.values()) cover.isAwaited = false;
  }

  private update(onError: (error: ApatchError, act: Act) => void): void {
    const { setting, root } = this;
    // In an order that does not depend on which renders first, so that equal views need no new triangles.
    const eyes = this.cameras.toSorted((a, b) => a.id - b.id).flatMap((camera) => eyesOf(camera, setting.renderer));
    const frame = { ...setting, eyes, faceCount: this.faceCount };
    const batched = new Map([...this.batches.keys()].map((layout): [string, Cover[]] => [layout, []]));
    const alone = new Set<Cover>();
    for (const act of this.acts) {
      if (act.covers.some(({ mesh }) => !areSame(setting.stamps.get(mesh), stampOf(mesh)))) {
        this.leave(act, 'its geometry, or that of one which it is joined to, has changed since smoothScene was called');
        continue;
      }
      for (const cover of act.covers) {
        cover.isAwaited = cover.isVisible;
        if (!cover.isAwaited) continue;
        if (!frame.gpu || this.batches.get(act.layout) === null || !isBatchable(cover, root, frame)) alone.add(cover);
        else (batched.get(act.layout) ?? batched.set(act.layout, []).get(act.layout)!).push(cover);
      }
    }
    this.isHolderAwaited = true;
    for (const [layout, covers] of batched) {
      const keeps = (cover: Cover): boolean => this.covers.get(cover.mesh.id) === cover && !alone.has(cover);
      if (this.showBatch(layout, covers, keeps, frame)) for (const cover of covers) cover.show([]);
      else for (const cover of covers) alone.add(cover);
    }
    for (const act of this.acts) {
      try {
        showAlone(act, alone, frame);
      } catch (error) {
        if (!(error instanceof ApatchError)) throw error;
        onError(error, act);
      }
    }
  }

  /** False if it cannot. Its meshes are then on their own, where a large one is cut into chunks and a bad one is named. */
  private showBatch(layout: string, covers: Cover[], keeps: (cover: Cover) => boolean, frame: Frame): boolean {
    const { batches } = this;
    if (batches.get(layout) === null) return false;
    try {
      if (!batches.has(layout))
        batches.set(layout, new Batch(frame, covers[0].figure.parts[0].sizes, this.root, this.holder!));
      batches.get(layout)!.show(covers, keeps, frame);
      return true;
    } catch (error) {
      if (!(error instanceof ApatchError)) throw error;
      batches.get(layout)?.dispose();
      batches.set(layout, null);
      return false;
    }
  }

  private leave(act: Act, reason: string): void {
    this.drop(act, true);
    for (const { mesh } of act.covers) this.setting.warn(leftAlone(nameOf(mesh), reason));
  }

  private drop(act: Act, isRendering: boolean): void {
    this.acts.delete(act);
    for (const cover of act.covers) {
      cover.release(isRendering);
      this.covers.delete(cover.mesh.id);
    }
    for (const solo of act.solos.values()) solo.dispose();
  }
}
