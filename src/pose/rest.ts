// The mesh that a rig moves: a surface's input, as it stands when the rig is made.
import { InterpolatingSurface } from '../build/interpolating.js';
import { ApatchError } from '../errors.js';
import { range } from '../math/lists.js';
import { faceOf } from '../mesh/edges.js';
import { inputVertexAt } from '../mesh/intake.js';
import { isTangent, type Attribute } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import type { Surface } from '../surface/surface.js';
import { findingsOf } from '../survey/findings.js';
import type { Offsets } from '../survey/noise/offsets.js';

export interface Rest {
  /** For each input vertex. */
  positions: Float64Array;
  /** The given normals that the surface uses. */
  normals?: Float64Array;
  /** It may have more rows than the input has vertices, so `vertices` names the one that each row turns with. */
  tangent?: Attribute<Float32Array> & { vertices: Int32Array };
}

/** How far mending or denoising has put a net's vertices from the input's. */
export const offsetsOf = (net: Net & { offsets?: Offsets }): Offsets | undefined =>
  net.fittedNormals ? undefined : (findingsOf(net).machining?.offsets ?? net.offsets);

/** The input vertex that each vertex of a net moves with. Of several that were welded it is the last, as in an update. */
export function leadersOf({ vertexCount, vertexOfSource }: Net): Int32Array {
  const leaders = new Int32Array(vertexCount);
  vertexOfSource.forEach((vertex, source) => vertex >= 0 && (leaders[vertex] = source));
  return leaders;
}

function tangentOf({ table: { net, attributes }, sampler }: Surface): Rest['tangent'] {
  if (!Object.hasOwn(attributes, 'tangent') || !isTangent('tangent', attributes.tangent.size)) return undefined;
  const { size, values } = attributes.tangent;
  const vertices = range(values.length / size);
  net.cornerSources.forEach((row, h) => {
    if (row < net.vertexOfSource.length) return;
    // The centre of a polygon is the first corner of each face of its fan.
    vertices[row] = sampler ? net.cornerSources[3 * faceOf(h) + 1] : inputVertexAt(net, h);
  });
  return { size, values: values.slice(), vertices };
}

export function restOf(surface: Surface): Rest {
  surface.poser?.catchUp();
  if (surface.sampler) return { positions: Float64Array.from(surface.cage!), tangent: tangentOf(surface) };
  if (!(surface instanceof InterpolatingSurface)) {
    throw new ApatchError('invalid-option', `a surface of the scheme ${surface.schemeName} has no mesh to pose`);
  }
  const { net } = surface.table;
  const welded = offsetsOf(net)?.given ?? surface.pose.positions;
  const positions = new Float64Array(3 * net.vertexOfSource.length);
  net.vertexOfSource.forEach((vertex, source) => {
    for (let k = 0; k < 3; k++) positions[3 * source + k] = welded[3 * Math.max(vertex, 0) + k];
  });
  return { positions, normals: surface.pose.normals?.slice(0, positions.length), tangent: tangentOf(surface) };
}
