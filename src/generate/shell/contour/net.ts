// A control net over a shell's faces, through which the tessellators share vertices as they do for any surface.
import { range } from '../../../math/lists.js';
import { addScaled, between, cross, load, normalize, scale, store, vec3, type Vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import { measureFaces } from '../../../mesh/face-geometry.js';
import { connect } from '../../../mesh/faces.js';
import type { Net } from '../../../mesh/net.js';
import { GIVEN } from '../../../mesh/normals.js';
import { findSectors } from '../../../mesh/sectors.js';
import { loftNormal } from '../loft/normals.js';
import { cornerGradient } from '../scaffold/prism.js';
import { CURVED, type Scaffold } from '../scaffold/scaffold.js';
import { RIM, rimEdgeOf, type ShellFaces } from './faces.js';

const [d, e] = [vec3(), vec3()];

/** The net's connections. Nothing is welded, since walls that touch are still two walls. `placeNet` follows. */
export function connectNet(scaffold: Scaffold, { lines, inward, twins }: ShellFaces): Net {
  const input = scaffold.net;
  const numbers = new Int32Array(2 * scaffold.vertexCount).fill(-1);
  let vertexCount = 0;
  const corners = lines.map((line, h) => {
    const point = 2 * scaffold.corners[line] + inward[h];
    return numbers[point] < 0 ? (numbers[point] = vertexCount++) : numbers[point];
  });
  const cornerSources = lines.map((line) => input.cornerSources[scaffold.origins[line]]);
  const faceSources = range(lines.length / 3).map((face) => input.faceSources[faceOf(lines[3 * face])]);
  const faces = connect(vertexCount, corners, cornerSources, faceSources);
  const sectors = findSectors(faces, twins);
  return {
    ...input,
    exactFaces: undefined,
    fixedEdges: undefined,
    edgeCurves: undefined,
    ...faces,
    ...sectors,
    twins,
    positions: new Float64Array(3 * vertexCount),
    faceNormals: new Float64Array(3 * faces.faceCount),
    faceAreas: new Float64Array(faces.faceCount),
    coplanar: new Uint8Array(twins.length),
    sectorsInPlane: new Uint8Array(sectors.sectorCount),
    sectorNormals: new Float64Array(3 * sectors.sectorCount),
    normalOrigins: new Uint8Array(sectors.sectorCount).fill(GIVEN),
    gradientLengths: new Float64Array(sectors.sectorCount).fill(1),
  };
}

function cornerNormal(out: Vec3, scaffold: Scaffold, faces: ShellFaces, net: Net, h: number, layer: number): Vec3 {
  const { centres, arms, corners, states } = scaffold;
  const line = faces.lines[h];
  if (scaffold.loft) loftNormal(out, scaffold, scaffold.loft, faces, h, layer);
  else if (faces.roles[faceOf(h)] === RIM) {
    const edge = rimEdgeOf(faces, faceOf(h));
    between(out, centres, corners[edge], corners[next(edge)]);
    addScaled(out, out, between(e, arms, corners[edge], corners[next(edge)]), layer);
    cross(out, out, load(e, arms, 3 * corners[line]));
  } else if (states[faceOf(line)] === CURVED) {
    cornerGradient(scaffold, line, out, e);
    scale(out, addScaled(out, out, e, layer), faces.inward[h] ? -1 : 1);
  } else out.fill(0);
  return normalize(out) > 0 ? out : load(out, net.faceNormals, 3 * faceOf(h));
}

/** Puts the net's vertices and normals on the layers of the outer wall and of the inner. */
export function placeNet(scaffold: Scaffold, faces: ShellFaces, net: Net, layers: readonly number[]): void {
  const { lines, inward } = faces;
  for (let h = 0; h < lines.length; h++) {
    const at = 3 * scaffold.corners[lines[h]];
    addScaled(d, load(d, scaffold.centres, at), load(e, scaffold.arms, at), layers[inward[h]]);
    store(net.positions, 3 * net.corners[h], d);
  }
  measureFaces(net, net, range(net.faceCount));
  const { starts, items } = net.sectorCorners;
  for (let sector = 0; sector < net.sectorCount; sector++) {
    const h = items[starts[sector]];
    store(net.sectorNormals, 3 * sector, cornerNormal(d, scaffold, faces, net, h, layers[inward[h]]));
  }
}
