// Partial estimation: Mann's thesis, section 5.5.1. A new vertex lies on its edge's curve, with the mean of the normals
// and curvatures of the patches on either side.
import { range } from '../../../math/lists.js';
import { form, loadForm } from '../../../math/form.js';
import { shapeOf } from '../../../math/shape.js';
import { add, normalize, vec3 } from '../../../math/vec3.js';
import { badMesh, checkValues } from '../../../mesh/validate.js';
import { checkCurvature, createCurvature, findForms } from '../../../schemes/hermite/curvature.js';
import { curvePoint } from '../curve.js';
import { isRim, type Edge, type Face, type Sheet, type Site } from '../elements.js';
import { patchJet, placeOnEdge } from '../patch.js';
import type { EstimatedSource } from '../types.js';
import { rimLegs } from './rims.js';
import { sizeOf, startingFaces, startingMesh } from './start.js';

function meanOver(faces: Face[], edge: Edge): Site {
  const site = { vertex: -1, position: curvePoint(vec3(), edge, edge.legs, 0.5), normal: vec3(), curvature: form() };
  for (const face of faces) {
    const { normal, curvature } = shapeOf(patchJet(face, ...placeOnEdge(face, edge, 0.5)));
    add(site.normal, site.normal, normal);
    for (let k = 0; k < 6; k++) site.curvature[k] += curvature[k] / faces.length;
  }
  normalize(site.normal);
  return site;
}

export function estimatedSheet({ mesh, curvatures }: EstimatedSource): Sheet {
  const { net, cargo } = startingMesh(mesh);
  if (!mesh.normals) throw badMesh('a mesh with curvatures needs the normals that they belong to');
  checkValues('curvatures', curvatures, 6, net.vertexOfSource.length);
  const known = createCurvature(net, checkCurvature(net, { curvatures }));
  findForms(net, known, range(net.sectorCount));
  const start = startingFaces(net, (position, normals, sector) =>
    normals.map((normal, i) => ({
      position,
      normal,
      curvature: loadForm(form(), known.sectorForms, 6 * (sector + i)),
    })),
  );
  return {
    start,
    cargo,
    size: sizeOf(net),
    legsOf: rimLegs(start, 'damped'),
    middlesOf: (edge) =>
      isRim(edge)
        ? edge.faces.map((face) => meanOver([face], edge))
        : new Array<Site>(2).fill(meanOver(edge.faces, edge)),
  };
}
