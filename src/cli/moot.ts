// Flags that a file or another flag leaves with nothing to do. A limit or a permission that was not needed is none.
import type { BuildOptions } from '../build/build.js';
import { makerOf, subdivides, type SchemeName } from '../build/schemes.js';
import { titleOf } from '../io/detect.js';
import type { Source } from '../io/source.js';
import type { Format, Warn } from '../io/types.js';
import { range } from '../math/lists.js';
import { dotAt, vec3 } from '../math/vec3.js';
import { buildNet, classifyMesh } from '../mesh/classify.js';
import { cornerNormal } from '../mesh/corner-normal.js';
import { areVertexNormals, findSmoothTwins } from '../mesh/creases.js';
import { faceOf } from '../mesh/edges.js';
import type { CleanMesh } from '../mesh/intake.js';
import { isTangent, type Mesh } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import { ESTIMATED } from '../mesh/normals.js';
import { checkMesh } from '../mesh/validate.js';
import { finish } from '../steps.js';
import type { Surface } from '../surface/surface.js';
import { survey } from '../survey/index.js';
import type { Backend } from './backend.js';

/** Why a flag can do nothing, or false if it can. */
type Reason = string | false;

interface Settings {
  ignoreNormals?: boolean;
  build: BuildOptions;
  sampling: { level?: number; normals?: string };
  format: Format;
  /** A displacement uses the normals and the UVs, whatever the output holds. */
  baking?: unknown;
}

interface ShellFlags extends Pick<BuildOptions, 'creaseAngle' | 'denoise' | 'ignoreNormals'> {
  splineLevel?: number;
}

/** The options that shape the inside of curved patches, and move no vertex of the input. */
const SHAPING = ['freeWeights', 'boundaries', 'curvatureFit', 'solver', 'jensen', 'alpha'] as const;

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const noEffect = (flag: string, reason: string): string => `${flag} has no effect, since ${reason}`;

const overruled = (angle: number, cure = '; add --ignore-normals to let the angle decide'): string =>
  `the file's normals overrule --crease-angle ${angle}, since they say which edges are sharp${cure}`;

/** Whether the angle alone would have creased other edges than the normals did. */
function areNormalsOverruling(net: Net, angle: number): boolean {
  if (!net.sourceNormals) return false;
  const byAngle = findSmoothTwins(net, net, angle);
  return findSmoothTwins(net, net, angle, net.sourceNormals).some((twin, h) => twin !== byAngle[h]);
}

/** For commands that keep no net of the input. */
function overrulesAngle({ positions, indices, normals }: Mesh, creaseAngle: number): boolean {
  if (!normals) return false;
  const net = buildNet(checkMesh({ positions, indices, normals }), { creaseAngle, normalWeighting: 'angle' });
  return areNormalsOverruling(net, creaseAngle);
}

function whyNoNormals({ positions, indices = range(positions.length / 3), normals }: Mesh): Reason {
  if (!normals) return 'the file has no normals';
  const corners = { cornerSources: Int32Array.from(indices) } as CleanMesh;
  return !areVertexNormals(corners, Float64Array.from(normals)) && "the file's normals are only those of its faces";
}

/** A mesh that has been denoised notes the creases that it kept. */
const whyNoDenoising = (net: Net): Reason => !('keptCreases' in net) && 'no noise or stair steps were found';

const normal = vec3();

const areAllFlat = (net: Net): boolean =>
  net.corners.every((_, h) => dotAt(cornerNormal(normal, net, h), net.faceNormals, 3 * faceOf(h)) > 1 - 1e-12);

function whyNoWeighting({ table: { net }, report }: Surface): Reason {
  if (subdivides(report.scheme as SchemeName)) return `${report.scheme} estimates no normals`;
  if (net.normalOrigins.includes(ESTIMATED)) return false;
  return net.sourceNormals ? "the file's own normals are used; add --ignore-normals" : 'no normal had to be estimated';
}

function whyNoUvs({ table: { attributes } }: Surface, format: Format): Reason {
  const names = Object.keys(attributes).filter((name) => !isTangent(name, attributes[name].size));
  if (names.length === 0) return 'the file has no UVs, colours or other attributes';
  const isLost = format === 'stl' || (format === 'off' && !names.includes('color'));
  return isLost && `${titleOf(format)} cannot hold them`;
}

/** The reason for each option that was given. */
function judge(
  { ignoreNormals, build, sampling, format, baking }: Settings,
  mesh: Mesh,
  surface: Surface,
): Map<string, Reason> {
  const { report } = surface;
  const scheme = report.scheme as SchemeName;
  const isCage = subdivides(scheme);
  const notTaken = (option: string): Reason =>
    !makerOf(scheme).options.includes(option) && `--scheme auto chose ${scheme}`;
  const isExact = Object.entries(report.patches).every(
    ([kind, count]) => !count || /^(?:planar|projected)$/.test(kind),
  );
  const allFlat = !isCage && report.boundaryEdges === 0 && areAllFlat(surface.table.net) && 'every face stays flat';
  const allExact = (isExact && 'every face lies on a plane or another recognised surface') || allFlat;
  const noInside = sampling.level === 1 && "--level 1 keeps only the input's vertices";
  const noNormals = (format === 'stl' || format === 'off') && `${titleOf(format)} holds no vertex normals`;

  const reasons = new Map<string, Reason>();
  if (ignoreNormals) reasons.set('ignoreNormals', whyNoNormals(mesh));
  if (sampling.normals) reasons.set('normals', (!baking && noNormals) || noInside || allFlat);
  if (build.fit === 'interpolate') reasons.set('fit', isCage && `${scheme} never passes through a cage's vertices`);
  if (build.denoise) reasons.set('denoise', whyNoDenoising(surface.table.net));
  if (build.boundary === 'shared') reasons.set('boundary', report.boundaryEdges === 0 && 'the mesh has no open border');
  if (build.normalWeighting) reasons.set('normalWeighting', whyNoWeighting(surface));
  if (build.uvs) reasons.set('uvs', notTaken('uvs') || (!baking && whyNoUvs(surface, format)));
  // Fairing and the curve network turn the normals at the vertices too.
  const noShape = allExact || (!baking && noNormals && noInside);
  if (build.fairing) reasons.set('fairing', notTaken('fairing') || noShape);
  for (const option of SHAPING) if (build[option] !== undefined) reasons.set(option, allExact || noInside);
  if (build.curvatureFit === 'network') reasons.set('curvatureFit', noShape);
  return reasons;
}

/** Watches the meshes of one file. A flag is moot only if it is so for all of them. */
export class FlagAudit {
  private readonly settings: Settings;
  private reasons?: Map<string, Reason>;
  private isAngleOverruled = false;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** `mesh` is as the file gave it, with its normals. */
  see(mesh: Mesh, surface: Surface): void {
    const { creaseAngle } = this.settings.build;
    if (typeof creaseAngle === 'number') this.isAngleOverruled ||= areNormalsOverruling(surface.table.net, creaseAngle);
    const reasons = judge(this.settings, mesh, surface);
    this.reasons ??= reasons;
    for (const [option, reason] of reasons) if (!reason) this.reasons.delete(option);
  }

  report(warn: Warn): void {
    if (this.isAngleOverruled) warn(overruled(this.settings.build.creaseAngle as number));
    for (const [option, reason] of this.reasons ?? []) if (reason) warn(noEffect(flagOf(option), reason));
  }
}

/** For `inspect`, which has no `--ignore-normals`. */
export function warnOfCreaseAngle(angle: BuildOptions['creaseAngle'], mesh: Mesh, warn: Warn): void {
  if (typeof angle === 'number' && overrulesAngle(mesh, angle)) warn(overruled(angle, ''));
}

/** `walls` are as their files gave them. */
export function warnOfShellFlags(flags: ShellFlags, walls: readonly Mesh[], warn: Warn): void {
  const { creaseAngle: angle, ignoreNormals, denoise, splineLevel } = flags;
  const reasons = ignoreNormals ? walls.map(whyNoNormals) : [];
  if (reasons[0] && reasons.every(Boolean)) warn(noEffect('--ignore-normals', reasons[0]));
  if (typeof angle === 'number' && !ignoreNormals && walls.some((wall) => overrulesAngle(wall, angle))) {
    warn(overruled(angle));
  }
  if (splineLevel === 1) warn(noEffect('--spline-level 1', 'splines start at level 2'));
  if (!denoise) return;
  const input = checkMesh(ignoreNormals ? { ...walls[0], normals: undefined } : walls[0]);
  const { net } = finish(classifyMesh(input, { creaseAngle: 180, normalWeighting: 'angle', denoise }, survey));
  const reason = whyNoDenoising(net);
  if (reason) warn(noEffect('--denoise', reason));
}

/** Call once the file has been read. */
export function warnOfEncoding(source: Source): void {
  if (source.options.encoding === undefined || source.hasLegacyText) return;
  source.warn(noEffect('--encoding', "the file's names, if it has any, are all Unicode"));
}

export function warnOfJobs(
  threads: number | undefined,
  fileCount: number,
  { name, workers }: Backend,
  warn: Warn,
): void {
  const isSmall = fileCount === 1 && !workers?.length;
  const reason =
    name === 'gpu' ? 'the GPU takes files in turn' : isSmall && 'there is one input, too small to share out';
  if (reason && threads !== undefined && threads > 1) warn(noEffect('--jobs', reason));
}
