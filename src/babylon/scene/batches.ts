// Under a camera, the rigid meshes that have the same attributes are tessellated by one call, in the world's coordinates.
// Each keeps a draw of its own, so that the engine still sorts, lights and hides it by itself.
import type { Material } from '@babylonjs/core/Materials/material.js';
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { SceneBatch, type BatchView } from '../../adapter/scene/batch.js';
import type { GpuOutput } from '../../adapter/smoothing.js';
import { ApatchError } from '../../errors.js';
import type { GpuBatch, Tessellator } from '../../backend/gpu/index.js';
import { pluginsOf } from '../internals.js';
import { isShown, worldOf } from '../view.js';
import type { Actor } from './actor.js';

/** `Texture.SKYBOX_MODE`, in which a reflection is looked up by the mesh's own coordinates. */
const SKYBOX = 5;

/** Whether it looks the same whichever coordinates the vertices are in. */
function isPlain(material: Material | null): boolean {
  if (!material) return true;
  const { useObjectSpaceNormalMap, reflectionTexture, subSurface } = material as unknown as Partial<PBRMaterial>;
  return (
    /^(?:Standard|PBR\w*)Material$/.test(material.getClassName()) &&
    pluginsOf(material).every((name) => /^(?:PBR\w+|De(?:tail|cal)Map)Configuration$/.test(name)) &&
    !('CustomParts' in material || useObjectSpaceNormalMap || reflectionTexture?.coordinatesMode === SKYBOX) &&
    !(subSurface?.isRefractionEnabled || subSurface?.isTranslucencyEnabled)
  );
}

/** A member of a batch has one material and one place. */
function isBatchable(actor: Actor): boolean {
  const { figure, smoothing, displays, standIns } = actor;
  const [{ coarse, coarseInstances }] = standIns;
  const { groups, indices } = displays[0].triangles;
  if (smoothing.backend === 'cpu' || actor.hasFailed || figure.rig || figure.parts.length > 1) return false;
  if (standIns.length > 1 || coarseInstances.areAny || groups.length > 1 || groups[0].count < indices.length)
    return false;
  return actor.mayCull && !coarse.renderOutline && isPlain(coarse.material);
}

/** Motion vectors come from a mesh's matrix in the frame before, and a floating origin is taken from it in float64. */
function needsMatrices(scene: Scene): boolean {
  const { prePassRenderer, geometryBufferRenderer } = scene as Partial<Scene>;
  return !!(
    scene.floatingOriginMode ||
    scene.needsPreviousWorldMatrices ||
    scene.frameGraph ||
    geometryBufferRenderer ||
    prePassRenderer?.enabled
  );
}

function outputOf(batch: GpuBatch): GpuOutput {
  const { vertexBuffer, indexBuffer, indirectBuffer, vertexCount, indexCount, vertexAttributes, vertexLayout } = batch;
  const chunk = { vertexBuffer, indexBuffer, indirectBuffer, vertexCount, indexCount, groups: [] };
  return { chunks: [chunk], attributes: vertexAttributes, arrayStride: vertexLayout.arrayStride };
}

interface Batch {
  members: SceneBatch<Actor>;
  slots: Map<Actor, number>;
}

export class Batches {
  private readonly tessellator: Tessellator;
  /** By layout. It is null once a batch has passed the device's limits. */
  private readonly batches = new Map<string, Batch | null>();

  constructor(tessellator: Tessellator) {
    this.tessellator = tessellator;
  }

  /** Shows those that it can, and returns the others. */
  show(scene: Scene, actors: readonly Actor[], view: Omit<BatchView, 'place'>): Actor[] {
    const layouts = new Map([...this.batches.keys()].map((layout): [string, Actor[]] => [layout, []]));
    for (const actor of needsMatrices(scene) || view.eyes.length === 0 ? [] : actors.filter(isBatchable)) {
      const layout = JSON.stringify(actor.figure.parts[0].sizes);
      (layouts.get(layout) ?? layouts.set(layout, []).get(layout)!).push(actor);
    }
    const shown = new Set<Actor>();
    for (const [layout, alike] of layouts) {
      if (this.batches.get(layout) === null) continue;
      try {
        if (alike.length < 2) this.drop(layout);
        else for (const actor of this.showBatch(layout, alike, view)) shown.add(actor);
      } catch (error) {
        // On their own, a large one is cut into chunks and a bad one is named.
        if (!(error instanceof ApatchError)) throw error;
        this.drop(layout);
        this.batches.set(layout, null);
      }
    }
    return actors.filter((actor) => !shown.has(actor));
  }

  /** Frees every batch. The next `show` makes new ones. */
  clear(): void {
    for (const layout of this.batches.keys()) this.drop(layout);
  }

  async finished(): Promise<void> {
    await Promise.all([...this.batches.values()].flatMap((one) => one?.members.batch.finished() ?? []));
  }

  private drop(layout: string): void {
    const batch = this.batches.get(layout);
    this.batches.delete(layout);
    for (const actor of batch?.slots.keys() ?? []) actor.leaveBatch();
    // A frame in progress may have recorded draws from the buffers. It is submitted before this runs.
    queueMicrotask(() => batch?.members.destroy());
  }

  private showBatch(layout: string, actors: Actor[], view: Omit<BatchView, 'place'>): Actor[] {
    const { members, slots } = this.batches.get(layout) ?? this.create(layout, actors[0]);
    const present = new Set(actors);
    members.begin((actor) => present.has(actor));
    const matrices = actors.map(({ standIns }) => worldOf(standIns[0].coarse));
    for (const [i, actor] of actors.entries()) {
      if (!slots.has(actor)) slots.set(actor, slots.size);
      const { surface, displacement } = actor.smoothing;
      if (isShown(actor.standIns[0].coarse))
        members.place(actor, 0, matrices[i].m, { surface, displacement, slot: slots.get(actor)! });
    }
    const isDrawn = members.tessellate({ ...view, place: Matrix.IdentityReadOnly.m });
    const output = isDrawn && outputOf(members.batch);
    for (const [i, actor] of actors.entries()) {
      if (output && isShown(actor.standIns[0].coarse)) actor.showBatched(output, slots.get(actor)!, matrices[i]);
      else actor.leaveBatch();
    }
    return actors;
  }

  private create(layout: string, { figure }: Actor): Batch {
    const batch = {
      members: new SceneBatch<Actor>(this.tessellator, figure.parts[0].sizes),
      slots: new Map<Actor, number>(),
    };
    batch.members.onFault = () => {
      this.drop(layout);
      this.batches.set(layout, null);
    };
    this.batches.set(layout, batch);
    return batch;
  }
}
