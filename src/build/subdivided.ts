// Surfaces that are the limit of subdividing a cage. An update only takes the cage's positions: a GPU needs no more, and
// the CPU's table follows when something reads it.
import { boundsOfSome, type Bounds } from '../math/bounds.js';
import { areSurelyBelow } from '../math/floats.js';
import { range } from '../math/lists.js';
import type { Net } from '../mesh/net.js';
import { facesAround, withNeighbours } from '../mesh/regions.js';
import { MAX_COORDINATE } from '../mesh/validate.js';
import { checkChoice } from '../options.js';
import { fanMap } from '../patch/fans.js';
import { splineKinds } from '../patch/spline/kind.js';
import { SplineSampler } from '../patch/spline/sampler.js';
import type { SplineShape } from '../patch/spline/spline.js';
import type { PatchTable } from '../patch/table.js';
import { classifyCage, type SplinePatches } from '../schemes/subdivision/classify.js';
import { poseSpline } from '../schemes/subdivision/pose.js';
import type { SurfaceReport } from '../surface/report.js';
import { Surface, type SurfaceData, type SurfaceUpdate } from '../surface/surface.js';
import type { Builder } from './builder.js';
import { checkUpdate } from './update.js';

/** Checking the numbers one by one would be most of an update. */
const areSound = (positions: ArrayLike<number>): boolean => areSurelyBelow(positions, MAX_COORDINATE);

export const UV_RULES = ['smooth', 'linear'] as const;

type SplineTable = PatchTable<SplinePatches>;

class SubdividedSurface extends Surface {
  declare readonly table: SplineTable;
  override readonly sampler: SplineSampler;
  declare cage: Float32Array | Float64Array;
  /** Holds an update in float32, which a GPU takes as it is. */
  private shortCage?: Float32Array;
  /** The version that the table's points and its net are at. */
  private posedVersion = -1;

  constructor(name: string, shape: SplineShape, table: SplineTable) {
    const { cover, spline, points, fields } = table.patches;
    const sampler = new SplineSampler(shape, cover, spline, points, true);
    super(name, splineKinds(sampler), table);
    this.sampler = sampler;
    this.inputMap = table.fans && fanMap(table.net, table.fans);
    this.cage = points.subarray(0, 3 * table.net.vertexOfSource.length);
    for (const field of fields) {
      this.fields.set(
        field.name,
        field.points.map((own) => new SplineSampler(shape, cover, field.spline, own, false)),
      );
    }
  }

  protected override makeReport(): SurfaceReport {
    const { vertexPoints, recoveredQuads } = this.table.patches;
    return { ...super.makeReport(), vertices: vertexPoints.length, recoveredQuads };
  }

  override update(update: SurfaceUpdate): void {
    const { net, patches } = this.table;
    this.poser?.yieldTo(update);
    const { vertices, positions } = checkUpdate(update, net.vertexOfSource.length, areSound);
    if (!positions) return;
    if (!vertices) {
      const { length } = positions;
      this.cage =
        positions instanceof Float32Array
          ? (this.shortCage ??= new Float32Array(length))
          : patches.points.subarray(0, length);
      this.cage.set(positions);
      return this.markChanged();
    }
    this.catchUp();
    const moved = new Set<number>();
    for (let i = 0; i < vertices.length; i++) {
      const vertex = net.vertexOfSource[vertices[i]];
      for (let k = 0; vertex >= 0 && k < 3; k++) {
        const at = 3 * patches.vertexPoints[vertex] + k;
        if (patches.points[at] !== positions[3 * i + k]) moved.add(vertex);
        patches.points[at] = positions[3 * i + k];
      }
    }
    // A vertex bears on the polygons that touch its own. The corners of one are within two edges, and its faces within one.
    let reached: Int32Array = Int32Array.from(moved).sort();
    for (let ring = 0; ring < 3; ring++) reached = withNeighbours(net, reached);
    this.markChanged(facesAround(net, reached));
  }

  override posedNet(): Net {
    const net = super.posedNet();
    if (this.posedVersion === this.version) return net;
    this.catchUp();
    const faces = range(net.faceCount);
    const isFirst = this.posedVersion < 0;
    poseSpline(
      this.sampler,
      net,
      isFirst ? faces : faces.filter((face) => this.faceVersions[face] > this.posedVersion),
    );
    this.posedVersion = this.version;
    return net;
  }

  override toData(): SurfaceData {
    this.catchUp();
    return super.toData();
  }

  /** Brings the cage into the table. */
  private catchUp(): void {
    if (this.cage !== this.shortCage) return;
    (this.cage = this.table.patches.points.subarray(0, this.cage.length)).set(this.shortCage);
  }

  /** The cage's, which holds the surface. */
  protected override measureBounds(): Bounds {
    const { points, vertexPoints } = this.table.patches;
    this.catchUp();
    return boundsOfSome(points, vertexPoints);
  }
}

export function subdividing(name: string, shape: SplineShape): Builder<{ table: SplineTable }> {
  return {
    name,
    options: ['uvs'],
    fits: ['interpolate', 'approximate'],
    *build(input, { creaseAngle }, options) {
      const uvs = checkChoice('uvs', options.uvs ?? 'smooth', UV_RULES);
      return new SubdividedSurface(name, shape, yield* classifyCage(shape, input, { creaseAngle, uvs }));
    },
    restore: ({ table }) => new SubdividedSurface(name, shape, table),
  };
}
