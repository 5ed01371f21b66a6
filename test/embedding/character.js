// A skinned, morphing character as a GLB file, and where its vertices truly are at any time. It runs in Node and in browsers.
//
// A closed body stands along y, from −1.5 to 1.5. It is one mesh of three primitives that touch, each with its own material:
// red legs with UVs, a green trunk with colours, and a blue head with neither. Three joints bend it. One morph target swells
// it across both borders, and another moves the head alone. A yellow line lies beside it.
import { Document, WebIO } from '@gltf-transform/core';

/** Of the one animation, in seconds. It starts at rest. */
export const DURATION = 1;
const SIDES = 6;
/** Height and radius, from pole to pole. */
// prettier-ignore
const RINGS = [[-1.5, 0], [-1.35, 0.3], [-1, 0.45], [-0.5, 0.5], [0, 0.46], [0.5, 0.38], [1, 0.42], [1.35, 0.3], [1.5, 0]];
export const PARTS = [
  { name: 'legs', rings: [0, 3], color: [1, 0, 0, 1] },
  { name: 'trunk', rings: [3, 5], color: [0, 1, 0, 1] },
  { name: 'head', rings: [5, 8], color: [0, 0, 1, 1] },
];
/** Each joint's height, and how far it has turned about z at the end. */
// prettier-ignore
const JOINTS = [[-1.5, -0.3], [-0.5, 0.6], [0.5, 0.5]];
/** The morph weights at the end. */
const WEIGHTS = [1, 0.5];

const TARGETS = [
  ([x, y, z]) => [x, 0, z].map((value) => 0.5 * value * Math.max(0, 1 - y * y)),
  ([, y]) => [0, Math.max(0, y - 0.5) * 0.4, 0],
];

function skinOf([, y]) {
  const ramp = (middle) => Math.min(1, Math.max(0, y - middle + 0.5));
  return [1 - ramp(-0.5), ramp(-0.5) - ramp(0.5), ramp(0.5), 0];
}

/** Each ring repeats its first vertex, as a UV seam does. Without `quads`, rings are staggered, so that no quads are meant. */
function shapeOf({ rings: [first, last] }, quads) {
  const shape = { points: [], normals: [], uvs: [], indices: [] };
  for (let ring = first; ring <= last; ring++) {
    const [y, radius] = RINGS[ring];
    const [before, after] = [RINGS[ring - 1], RINGS[ring + 1]];
    const [outward, up] = radius ? [after[0] - before[0], before[1] - after[1]] : [0, y];
    for (let side = 0; side <= SIDES; side++) {
      const angle = (2 * Math.PI * ((side % SIDES) + (quads ? 0 : ring / 2))) / SIDES;
      const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
      shape.points.push([radius * sin, y, radius * cos].map(Math.fround));
      shape.normals.push([outward * sin, up, outward * cos].map((x) => x / Math.hypot(outward, up)));
      shape.uvs.push([side / SIDES, ring / (RINGS.length - 1)]);
      const a = (ring - first) * (SIDES + 1) + side;
      if (ring === last || side === SIDES) continue;
      if (radius) shape.indices.push(a, a + 1, a + SIDES + 1);
      if (after[1]) shape.indices.push(a + 1, a + SIDES + 2, a + SIDES + 1);
    }
  }
  return shape;
}

/** Where a point of the body at rest is at a time: morphed, then skinned. */
export function posePoint(point, time) {
  const share = time / DURATION;
  const offsets = TARGETS.map((target) => target(point));
  const [x, y, z] = point.map((value, k) => offsets.reduce((sum, d, i) => sum + share * WEIGHTS[i] * d[k], value));
  const posed = [0, 0, z];
  let [pivot, angle, height] = [[0, 0], 0, 0];
  const turned = (dx, dy) => [
    pivot[0] + dx * Math.cos(angle) - dy * Math.sin(angle),
    pivot[1] + dx * Math.sin(angle) + dy * Math.cos(angle),
  ];
  for (const [i, [own, turn]] of JOINTS.entries()) {
    [pivot, angle, height] = [turned(0, own - height), angle + share * turn, own];
    turned(x, y - own).forEach((value, k) => (posed[k] += skinOf(point)[i] * value));
  }
  return posed;
}

/** For each primitive, its vertices at a time, as [x, y, z] in the file's scene. */
export const posedVertices = (time, { quads = false } = {}) =>
  PARTS.map((part) => shapeOf(part, quads).points.map((point) => posePoint(point, time)));

/** With `quads` it is a cage, which `scheme: 'auto'` subdivides. Otherwise the surface passes through its vertices. */
export function characterGlb({ quads = false } = {}) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, rows, Numbers = Float32Array) =>
    document.createAccessor('', buffer).setType(type).setArray(new Numbers(rows.flat()));
  const materialOf = (name, color) => document.createMaterial(name).setBaseColorFactor(color).setMetallicFactor(0);

  const mesh = document
    .createMesh('body')
    .setWeights([0, 0])
    .setExtras({ targetNames: ['swell', 'stretch'] });
  for (const part of PARTS) {
    const { points, normals, uvs, indices } = shapeOf(part, quads);
    const primitive = document
      .createPrimitive()
      .setMaterial(materialOf(part.name, part.color))
      .setIndices(accessor('SCALAR', indices, Uint16Array))
      .setAttribute('POSITION', accessor('VEC3', points))
      .setAttribute('NORMAL', accessor('VEC3', normals))
      .setAttribute(
        'JOINTS_0',
        accessor(
          'VEC4',
          points.map(() => [0, 1, 2, 0]),
          Uint8Array,
        ),
      )
      .setAttribute('WEIGHTS_0', accessor('VEC4', points.map(skinOf)));
    if (part.name === 'legs') primitive.setAttribute('TEXCOORD_0', accessor('VEC2', uvs));
    if (part.name === 'trunk')
      primitive.setAttribute(
        'COLOR_0',
        accessor(
          'VEC3',
          points.map(() => [1, 0.8, 1]),
        ),
      );
    for (const target of TARGETS) {
      primitive.addTarget(
        document.createPrimitiveTarget().setAttribute('POSITION', accessor('VEC3', points.map(target))),
      );
    }
    mesh.addPrimitive(primitive);
  }

  const joints = JOINTS.map(([y], i) =>
    document.createNode(`joint${i}`).setTranslation([0, y - (JOINTS[i - 1]?.[0] ?? 0), 0]),
  );
  joints.reduce((parent, joint) => (parent.addChild(joint), joint));
  const inverses = JOINTS.map(([y]) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1]);
  const skin = document.createSkin().setInverseBindMatrices(accessor('MAT4', inverses));
  for (const joint of joints) skin.addJoint(joint);
  const body = document.createNode('body').setMesh(mesh).setSkin(skin);

  const line = document
    .createPrimitive()
    .setMode(1)
    .setMaterial(materialOf('line', [1, 1, 0, 1]))
    .setAttribute('POSITION', accessor('VEC3', [1.5, -1.5, 0, 1.5, -1, 0]));
  const staff = document.createNode('staff').setMesh(document.createMesh('staff').addPrimitive(line));
  document.getRoot().setDefaultScene(document.createScene().addChild(joints[0]).addChild(body).addChild(staff));

  const animation = document.createAnimation('bend');
  const animate = (node, path, type, values) => {
    const sampler = document.createAnimationSampler().setInterpolation('LINEAR');
    sampler.setInput(accessor('SCALAR', [0, DURATION])).setOutput(accessor(type, values));
    const channel = document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler);
    animation.addSampler(sampler).addChannel(channel);
  };
  for (const [i, [, turn]] of JOINTS.entries()) {
    animate(joints[i], 'rotation', 'VEC4', [0, 0, 0, 1, 0, 0, Math.sin(turn / 2), Math.cos(turn / 2)]);
  }
  animate(body, 'weights', 'SCALAR', [0, 0, ...WEIGHTS]);
  return new WebIO().writeBinary(document);
}
