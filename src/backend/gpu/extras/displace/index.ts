// One call's displacement on the device. Its stages take the place of the plain ones, for the members that have one.
import { faceOf } from '../../../../mesh/edges.js';
import type { Net } from '../../../../mesh/net.js';
import { cornersAt, displacedBy, SHARED } from '../../../../sample/displace/chart.js';
import { displacedLevels, raiseLevels } from '../../../../sample/displace/levels.js';
import { checkDisplacements, noCurvature, type Layer, type Layers } from '../../../../sample/displace/options.js';
import { borderDirections } from '../../../../sample/displace/tiles.js';
import type { Displacements } from '../../../../sample/displace/types.js';
import type { EdgeLevels } from '../../../../sample/grid.js';
import { levelsWithin, type Tolerance } from '../../../../sample/levels.js';
import type { FaceRange } from '../../../../sample/piece.js';
import type { Surface } from '../../../../surface/surface.js';
import type { Buffers } from '../../buffers.js';
import type { Displacing, Job, Setting } from '../../job.js';
import type { Instance, Roster, Share } from '../../plan.js';
import { costOf, hasCurvature, type Mode, type Recipe } from '../../recipes.js';
import type { List } from '../../resident.js';
import type { Extent, Run } from '../../stages.js';
import type { Bindings } from '../../structs.js';
import { hasBorders } from '../borders.js';
import { fillChart, idOf, type Case } from './chart-buffer.js';
import { checkFunction } from './functions.js';
import { Heights, texturePipeline } from './heights.js';
import { DISPLACED_COST, DisplacedRecipes } from './recipes.js';
import { layerSchema } from './schemas.js';
import { numberingOf, writeLayer } from './tables.js';

type ListOf = (instance: Instance) => List | undefined;

/** The levels that were last raised from some plain ones. A mesh plans anew only when it is given another array. */
const raised = new WeakMap<EdgeLevels, { key: string; levels: EdgeLevels }[]>();
const REMEMBERED = 3;
/** The version at which each tile was last seen to have a direction for its border. */
const checkedTiles = new WeakMap<Surface, number>();

/** A tile that has none is refused before any work is recorded. */
function checkTile({ surface, chart }: Case): void {
  if (!surface.borders || checkedTiles.get(surface) === surface.version) return;
  const directionAt = borderDirections(surface.table.net);
  chart.vertexFlags.forEach((flags, vertex) => flags & SHARED && directionAt(vertex));
  checkedTiles.set(surface, surface.version);
}

class DisplacedCall implements Displacing {
  readonly key: string;
  readonly demand: Recipe;
  readonly #setting: Setting;
  readonly #buffers: Buffers;
  readonly #roster: Roster;
  readonly #common: unknown;
  readonly #layers: Layer[];
  readonly #heights: Heights;
  readonly #recipes: DisplacedRecipes;
  /** By surface, and then by what the caller gave. */
  readonly #cases = new Map<Surface, Map<unknown, Case>>();
  readonly #levels = new Map<Surface, EdgeLevels>();
  readonly #isCamera: boolean;
  #heightBuffer?: GPUBuffer;

  constructor(
    setting: Setting,
    buffers: Buffers,
    roster: Roster,
    mode: Mode,
    common: unknown,
    checked: Map<unknown, Layers>,
  ) {
    if (hasCurvature(setting.layout)) throw noCurvature();
    this.#setting = setting;
    this.#buffers = buffers;
    this.#roster = roster;
    this.#common = common;
    this.#isCamera = mode.isCamera;
    const layers = (this.#layers = [...checked.values()].flat().filter((layer) => !!layer));
    const heights = (this.#heights = new Heights(layers, setting.limit));
    const functions = new Map(layers.flatMap((layer) => (layer.wgsl === undefined ? [] : [[layer.wgsl, layer]])));
    const sources = [...functions.keys()];
    this.#recipes = new DisplacedRecipes(setting, mode, [...functions.values()].map(checkFunction));
    this.demand = this.#recipes.demand();
    const keys = roster.all.map((instance) => {
      const [{ surface }, given] = [instance.resident, this.#givenFor(instance)];
      if (!checked.has(given)) return '';
      const cases = this.#cases.get(surface) ?? new Map<unknown, Case>();
      if (!cases.has(given)) {
        const displaced = displacedBy(surface, checked.get(given)!);
        const layerWords = new Uint32Array(layerSchema.size * displaced.layers.length);
        displaced.layers.forEach((layer, slot) => {
          if (layer)
            writeLayer(
              layer,
              heights.startsOf(layer),
              1 + sources.indexOf(layer.wgsl!),
              layerWords,
              layerSchema.size * slot,
            );
        });
        const maps = displaced.layers.map((layer) => idOf(layer?.mips ?? layer?.texture));
        cases.set(given, { ...displaced, layerWords, key: [idOf(displaced.chart), maps, layerWords].join() });
        checkTile(cases.get(given)!);
        this.#cases.set(surface, cases);
      }
      return cases.get(given)!.key;
    });
    // A texture with no version may have changed at any time.
    const versions = layers.map(({ texture, version }) => texture && (version ?? `call ${idOf(this)}`));
    const distinct = new Map([...new Set(keys)].map((key, i) => [key, i]));
    this.key = JSON.stringify([[...distinct.keys()], keys.map((key) => distinct.get(key)), versions, sources]);
  }

  has(instance: Instance): boolean {
    return !!this.#caseOf(instance);
  }

  /** Instances share their levels, so each edge gets the most that any of their displacements needs. */
  readonly levelsWithin = (surface: Surface, settings: Tolerance, range: FaceRange): EdgeLevels => {
    const cases = [...(this.#cases.get(surface)?.values() ?? [])];
    if (cases.length === 0) return levelsWithin(surface, settings, range);
    const key = cases.map((one) => one.key).join();
    const levels = displacedLevels(cases[0], settings, (_, plain, half) => {
      const recent = raised.get(plain) ?? [];
      const found = recent.find((entry) => entry.key === key) ?? {
        key,
        levels: cases
          .map((one) => raiseLevels(one, plain, half))
          .reduce((most, own) => most.map((level, edge) => Math.max(level, own[edge]))),
      };
      raised.set(plain, [found, ...recent.filter((entry) => entry !== found)].slice(0, REMEMBERED));
      return found.levels;
    });
    this.#levels.set(surface, levels);
    return levels;
  };

  prepare(): Recipe[] {
    const { programs, residents } = this.#roster;
    const recipes = this.#recipes;
    if (this.#layers.some(({ texture }) => texture)) texturePipeline(this.#buffers.device);
    return [
      ...(this.#isCamera ? [this.demand] : []),
      recipes.joints(),
      ...programs.flatMap((program) => [recipes.corners(program), recipes.samples(program)]),
      ...(hasBorders(residents) ? [recipes.borders()] : []),
    ];
  }

  bind(job: Job, share: Share, buffers: Buffers): Bindings {
    const levelsOf = ({ resident }: Instance): EdgeLevels | undefined => this.#levels.get(resident.surface);
    return {
      heights: (this.#heightBuffer ??= this.#heights.fill(this.#buffers, job)),
      chart: fillChart(buffers, this.#setting.limit, job, share, (instance) => this.#caseOf(instance), levelsOf),
    };
  }

  writeVertices(job: Job, { programs, shown, counts, faceCount, residents }: Share, run: Run): void {
    const recipes = this.#recipes;
    // A change reaches past its own faces, through the joints, so such an instance is written whole.
    const each = (name: string, recipe: Recipe, listOf: ListOf, extent?: Extent): number =>
      run(
        `displaced ${name}`,
        recipe,
        shown,
        (instance) =>
          (instance.isMoved || instance.resident.due) && this.has(instance) ? listOf(instance) : undefined,
        extent,
      );
    each('joints', recipes.joints(), ({ resident: { surface, piece } }) => ({
      count: numberingOf(surface.table.net, piece).vertices.length,
    }));
    const most = (Math.ceil(job.level) + 2) ** 2 / 2;
    for (const program of programs) {
      const listOf: ListOf = ({ resident }) => resident.all.faces.get(program.key);
      const cost = (DISPLACED_COST * costOf(this.#setting.layout, program) * counts[0]) / faceCount;
      each(`corners ${program.key}`, recipes.corners(program), listOf, { cost: DISPLACED_COST });
      if (job.level > 1) each(program.key, recipes.samples(program), listOf, { cost, total: counts[0], most });
    }
    if (hasBorders(residents)) each('borders', recipes.borders(), ({ resident }) => resident.borders);
  }

  #givenFor({ displacement }: Instance): unknown {
    return displacement === undefined ? this.#common : displacement;
  }

  #caseOf(instance: Instance): Case | undefined {
    return this.#cases.get(instance.resident.surface)?.get(this.#givenFor(instance));
  }
}

/** Undefined if neither the call nor a member displaces anything. `buffers` are those of the mesh or the batch. */
export function displace(
  setting: Setting,
  buffers: Buffers,
  roster: Roster,
  mode: Mode,
  common: unknown,
): Displacing | undefined {
  const checked = new Map<unknown, Layers>();
  const check = (given: unknown, name: string): void => {
    const layers =
      !checked.has(given) &&
      checkDisplacements(given as Displacements, { name, isGpu: true, isAdaptive: mode.adaptive });
    if (layers) checked.set(given, layers);
  };
  check(common, 'displacement');
  for (const { displacement, id } of roster.all)
    if (displacement !== undefined) check(displacement, `member ${id}'s displacement`);
  return checked.size > 0 ? new DisplacedCall(setting, buffers, roster, mode, common, checked) : undefined;
}

/** The given faces, followed by the others that share a vertex with them. A joint is made from all the faces round it. */
export function withRings(net: Net, faces: Int32Array): Int32Array {
  const [found, vertices] = [new Set(faces), new Set<number>()];
  for (const face of faces) for (let k = 0; k < 3; k++) vertices.add(net.corners[3 * face + k]);
  for (const vertex of vertices) for (const h of cornersAt(net, vertex)) found.add(faceOf(h));
  return Int32Array.from(found);
}
