// Small files for the gallery to open.
import { icosahedron, mapPoints, pointsOf, refineSphere } from '../../bench/models/shapes.ts';
import { png } from '../io/support/bytes.js';
import { accessor, ball, createIo } from '../io/support/scenes.js';

export const OCTAHEDRON = `v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n`;

/** It can be read, but not built. */
export const LINE = 'v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n';

/** Twice as tall, along y, as it is wide. It has 20 faces, and four times as many for each refinement. */
const egg = (refinements) => mapPoints(refineSphere(icosahedron(), refinements), ([x, y, z]) => [x, 2 * y, z]);

/** Coordinates on this grid move far away with no rounding. */
const GRID = 2 ** 24;

export function eggObj(place = [0, 0, 0], refinements = 1) {
  const shape = egg(refinements);
  const vertices = pointsOf(shape).map(
    (point) => `v ${point.map((x, k) => Math.round(x * GRID) / GRID + place[k]).join(' ')}`,
  );
  const corners = Array.from(shape.indices, (v, i) => `${i % 3 === 0 ? '\nf' : ''} ${v + 1}`);
  return vertices.join('\n') + corners.join('');
}

/** The egg with a red texture on one half and a blue one on the other, and a camera. */
export function eggDocument() {
  const { document, mesh, scene } = ball();
  const shape = egg(1);
  for (const [half, primitive] of mesh.listPrimitives().entries()) {
    const points = Array.from(shape.indices.slice(120 * half, 120 * half + 120), (v) => pointsOf(shape)[v]);
    const texture = document.createTexture().setImage(png(255 - 255 * half, 0, 255 * half));
    const material = document
      .createMaterial(['red', 'blue'][half])
      .setBaseColorTexture(texture.setMimeType('image/png'));
    primitive.setMaterial(material).getIndices().setArray(Uint16Array.from(points.keys()));
    primitive.setAttribute('POSITION', accessor(document, 'VEC3', points));
    primitive
      .getAttribute('TEXCOORD_0')
      .setArray(new Float32Array(points.flatMap(([x, y]) => [(x + 1) / 2, (y + 2) / 4])));
  }
  scene.addChild(document.createNode().setCamera(document.createCamera()));
  return document;
}

export const eggGlb = () => createIo().writeBinary(eggDocument());
