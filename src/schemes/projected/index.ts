// A-patches, but for the faces that lie on a recognised surface. Those are projected onto it.
import { dotAt, load, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { projectedKernel } from '../../patch/projected.js';
import { forEach, stage, type Steps } from '../../steps.js';
import { listOf } from '../../survey/machined/facets.js';
import { posedOf, primitiveAt, regionOf, type Posed } from '../../survey/machined/machining.js';
import { AXIS, KIND, PLANE, QUADRIC, SPHERE } from '../../survey/machined/primitive.js';
import { schemeOf, type APatchScheme } from '../a-patch/family.js';
import { BRIDGED, PLANAR, PROJECTED, type APatches, type Family } from '../a-patch/patches.js';
import { SECTOR_EDIT_STRIDE } from '../fair/state.js';
import { fixEdge, isStraight, releaseEdge } from './curves.js';
import { decisionsOf, type Decisions } from './decisions.js';
import { writeProjected } from './record.js';
import { untangle } from './untangle.js';

/** A face whose normal rounding has turned by over 0.01° from its plane's is projected, for the plane's normal. */
const SAME_NORMAL = 1 - 1.5e-8;
/** Of the tolerance: what counts as no bend at all. */
const STRAIGHT = 1e-3;

const n = vec3();

/**
 * A-patches are exact on a closed quadric, and they have a field and a hull. So they are kept where they have room.
 * A rough part keeps them too, since its regions are a patchwork that would not join smoothly.
 */
function* decide(family: Family, net: Net, patches: APatches, posed: Posed, vertices: Int32Array): Steps<Decisions> {
  const { faceRegions, regionFaces, isRough } = posed.machining;
  const areImplicit = Uint8Array.from(posed.tolerances, (_, region) => {
    const kind = primitiveAt(posed.primitives, region)[KIND];
    const isInner = (h: number): boolean => net.twins[h] >= 0 && faceRegions[faceOf(net.twins[h])] === region;
    const isClosed = (face: number): boolean => isInner(3 * face) && isInner(3 * face + 1) && isInner(3 * face + 2);
    const faces = listOf(regionFaces, region);
    return isRough[faces[0]] || +((kind === SPHERE || kind === QUADRIC) && faces.every(isClosed));
  });
  if (!areImplicit.includes(1)) return { areImplicit };
  yield* family.plan(net, patches, vertices);
  faceRegions.forEach((region, face) => {
    if (region >= 0 && !isRough[face] && patches.plannedKinds[face] === BRIDGED) areImplicit[region] = 0;
  });
  return { areImplicit };
}

/** A tilt or a flatness takes the faces at its vertex off their surface. */
function isEdited(net: Net, { edits }: APatches, face: number): boolean {
  for (let i = 0; edits && i < 3 * SECTOR_EDIT_STRIDE; i++) {
    if (edits.sectors[SECTOR_EDIT_STRIDE * net.sectorOf[3 * face + (i % 3)] + ((i / 3) | 0)]) return true;
  }
  return false;
}

function markFace(net: Net, posed: Posed, face: number, patches: APatches): void {
  const region = regionOf(posed, face);
  const isFree = region < 0 || decisionsOf(posed).areImplicit[region] || isEdited(net, patches, face);
  net.exactFaces![face] = isFree ? 0 : PROJECTED;
}

/** A flat face with straight sides is itself. */
function isPlanar(net: Net, posed: Posed, face: number): boolean {
  const region = regionOf(posed, face);
  const primitive = primitiveAt(posed.primitives, region);
  if (primitive[KIND] !== PLANE || decisionsOf(posed).centreShifts?.[2 * face]) return false;
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (!isStraight(net, net.edgeOf[h], STRAIGHT * posed.tolerances[region])) return false;
  }
  return Math.abs(dotAt(load(n, primitive, AXIS), net.faceNormals, 3 * face)) > SAME_NORMAL;
}

function settleFace(net: Net, posed: Posed, face: number): void {
  if (net.exactFaces![face]) net.exactFaces![face] = isPlanar(net, posed, face) ? PLANAR : PROJECTED;
}

/** Returns the vertices around which a face or curve may differ. */
function* project(net: Net, patches: APatches, posed: Posed, changed: Int32Array, isFirst: boolean): Steps<Int32Array> {
  net.exactFaces ??= new Uint8Array(net.faceCount);
  net.fixedEdges ??= new Uint8Array(net.edgeCount);
  net.edgeCurves ??= new Float64Array(6 * net.edgeCount);
  yield* forEach(0, 0.1, facesAround(net, changed), markFace, net, posed, patches);
  const near = withNeighbours(net, changed);
  const vertices = withNeighbours(net, near);
  const edges = edgesAround(net, vertices);
  yield* forEach(0.1, 0.5, edges, fixEdge, net, posed);
  if (isFirst) yield* stage(0.5, 0.9, untangle(net, posed));
  yield* forEach(0.9, 1, facesAround(net, near), settleFace, net, posed);
  yield* forEach(1, 1, edges, releaseEdge, net, posed);
  return vertices;
}

export function projecting({ family }: APatchScheme): APatchScheme {
  return schemeOf({
    ...family,
    exactKind: { name: 'projected', kernel: projectedKernel, expand: writeProjected },
    *plan(net, patches, changed) {
      const posed = posedOf(net);
      if (!posed || net.settings.selection) return yield* family.plan(net, patches, changed);
      const isFirst = !posed.machining.decisions;
      posed.machining.decisions ??= yield* stage(0, 0, decide(family, net, patches, posed, changed));
      // `decide` has planned them.
      if (!decisionsOf(posed).areImplicit.includes(0))
        return isFirst ? changed : yield* family.plan(net, patches, changed);
      const vertices = yield* stage(0, 0.5, project(net, patches, posed, changed, isFirst));
      return yield* stage(0.5, 1, family.plan(net, patches, vertices));
    },
  });
}
