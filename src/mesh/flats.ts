// A flat region that runs smoothly into a fillet stays flat only if the vertices between them take its normal.
import { dotAt, dotOf, load, type Vec3 } from '../math/vec3.js';
import { faceOf } from './edges.js';
import type { Net } from './net.js';

/** Faces within 0.06° lie in one plane, as far as a text file's digits tell. */
const COPLANAR = Math.cos(1e-3);
/** A plane with no vertex inside must be this many times larger than its rivals. */
const DOMINANCE = 4;
/** The other faces must see the plane's normal within about 60°. */
const LEAST_COSINE = 0.49;

const isCoplanar = (net: Net, h: number): boolean =>
  net.twins[h] >= 0 && dotOf(net.faceNormals, faceOf(h), faceOf(net.twins[h])) > COPLANAR;

/** Sets `coplanar` for the half-edges of these faces and their twins. */
export function markCoplanar(net: Net, faces: Int32Array): void {
  for (let i = 0; i < faces.length; i++) {
    for (let h = 3 * faces[i]; h < 3 * faces[i] + 3; h++) {
      if (net.twins[h] >= 0) net.coplanar[h] = net.coplanar[net.twins[h]] = +isCoplanar(net, h);
    }
  }
}

/** Sets `sectorsInPlane` for sectors that go all the way round in one plane. */
export function markInsidePlanes(net: Net, sectors: Int32Array): void {
  const { starts, items } = net.sectorCorners;
  for (let j = 0; j < sectors.length; j++) {
    const sector = sectors[j];
    let i = starts[sector];
    while (i < starts[sector + 1] && net.coplanar[items[i]]) i++;
    net.sectorsInPlane[sector] = +(i === starts[sector + 1]);
  }
}

/** How much plane there is at a face: 0 if it has no coplanar neighbour, Infinity if the plane has a vertex inside. */
function planeArea(net: Net, face: number): number {
  let area = 0;
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (!net.coplanar[h]) continue;
    if (net.sectorsInPlane[net.sectorOf[h]]) return Infinity;
    area += net.faceAreas[faceOf(net.twins[h])];
  }
  return area > 0 ? area + net.faceAreas[face] : 0;
}

/** Finds the normal of the plane that dominates a sector, if one does. */
export function dominantPlane(out: Vec3, net: Net, sector: number): boolean {
  const { starts, items } = net.sectorCorners;
  let largest = 0;
  let winner = -1;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const area = planeArea(net, faceOf(items[i]));
    if (area <= largest) continue;
    largest = area;
    winner = faceOf(items[i]);
  }
  if (winner < 0) return false;
  load(out, net.faceNormals, 3 * winner);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const face = faceOf(items[i]);
    const cosine = dotAt(out, net.faceNormals, 3 * face);
    if (cosine > COPLANAR) continue;
    if (cosine < LEAST_COSINE || DOMINANCE * Math.max(planeArea(net, face), net.faceAreas[face]) >= largest)
      return false;
  }
  return true;
}
