// A gingerbread man with a skin, a morph target and two animations, as a GLB file.
import { Document, WebIO, type Accessor, type GLTF, type Node, type vec3 } from '@gltf-transform/core';
import { mat4, quat } from 'gl-matrix';
import { pointsOf, type Point } from '../../bench/models/shapes.js';
import { blend, meshOf } from './blobs.js';
import { paint, uvOf, type Brush } from './paint.js';

/** A joint at `from`, and the flesh round the line to `to`. */
interface Bone {
  name: string;
  parent?: string;
  from: [number, number];
  to: [number, number];
  radius: number;
}

const limbs = (side: string, x: number): Bone[] => [
  { name: `${side} arm`, parent: 'chest', from: [0.36 * x, 0.36], to: [0.74 * x, 0.33], radius: 0.19 },
  { name: `${side} hand`, parent: `${side} arm`, from: [0.74 * x, 0.33], to: [1.1 * x, 0.3], radius: 0.19 },
  { name: `${side} leg`, parent: 'hips', from: [0.22 * x, -0.42], to: [0.38 * x, -0.8], radius: 0.22 },
  { name: `${side} foot`, parent: `${side} leg`, from: [0.38 * x, -0.8], to: [0.52 * x, -1.18], radius: 0.23 },
];

const BONES: Bone[] = [
  { name: 'hips', from: [0, -0.25], to: [0, -0.1], radius: 0.37 },
  { name: 'chest', parent: 'hips', from: [0, 0], to: [0, 0.2], radius: 0.35 },
  { name: 'head', parent: 'chest', from: [0, 0.6], to: [0, 0.98], radius: 0.44 },
  ...limbs('left', 1),
  ...limbs('right', -1),
];
/** He is this much thinner than he would be if round. */
const FLATTENING = 0.72;
const INFLUENCES = 4;
const KEYS = 24;

/** Turns about x, y and z in degrees for some bones, the hips' rise, and the morph's weight. */
type Pose = { turns: Record<string, Point>; rise: number; breath: number };

const CLIPS: Record<string, [seconds: number, at: (phase: number) => Pose]> = {
  Wave: [
    2.4,
    (phase) => ({
      turns: {
        hips: [0, 10 * Math.sin(phase), 0],
        chest: [0, 0, 7 * Math.sin(phase)],
        head: [0, 0, 9 * Math.sin(phase - 0.8)],
        'right arm': [0, 0, -14 + 8 * Math.sin(2 * phase)],
        'right hand': [0, 0, -42 + 26 * Math.sin(2 * phase - 0.7)],
        'left arm': [0, 0, -26],
        'left hand': [0, -25, -14],
      },
      rise: 0,
      breath: 0.5 - 0.5 * Math.cos(phase),
    }),
  ],
  March: [
    1.4,
    (phase) => ({
      turns: {
        hips: [0, 8 * Math.sin(phase), 0],
        chest: [0, -16 * Math.sin(phase), 0],
        head: [0, 8 * Math.sin(phase), 5 * Math.cos(phase)],
        'left arm': [0, -30 * Math.sin(phase), -25],
        'right arm': [0, -30 * Math.sin(phase), 25],
        'left hand': [0, -30, 0],
        'right hand': [0, 30, 0],
        'left leg': [35 * Math.sin(phase) - 10, 0, -6],
        'right leg': [-35 * Math.sin(phase) - 10, 0, 6],
        'left foot': [28 - 28 * Math.cos(phase + 2.6), 0, 0],
        'right foot': [28 + 28 * Math.cos(phase + 2.6), 0, 0],
      },
      rise: 0.05 * Math.cos(2 * phase),
      breath: 0,
    }),
  ],
};

function distanceTo({ name, from, to, radius }: Bone, x: number, y: number, z: number): number {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  // The head is a ball at its bone's end.
  const least = name === 'head' ? 1 : 0;
  const t = Math.min(1, Math.max(least, ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)));
  return Math.sqrt((x - from[0] - t * dx) ** 2 + (y - from[1] - t * dy) ** 2 + (z / FLATTENING) ** 2) - radius;
}

const field = (x: number, y: number, z: number): number =>
  BONES.reduce((value, bone) => blend(value, distanceTo(bone, x, y, z), 0.045), 9);

/** The nearest bones, each with its weight. */
function influencesAt(point: Point): [joint: number, weight: number][] {
  const pulls = BONES.map((bone, joint): [number, number] => [joint, Math.exp(-distanceTo(bone, ...point) / 0.07)]);
  const nearest = pulls.sort((a, b) => b[1] - a[1]).slice(0, INFLUENCES);
  const sum = nearest.reduce((sum, [, pull]) => sum + pull, 0);
  return nearest.map(([joint, pull]) => [joint, pull / sum]);
}

function icing({ stroke, dot }: Brush): void {
  const SUGAR = '#fffaf0';
  for (const x of [-1, 1]) {
    dot('#e2765a', 0.27 * x, 0.9, 0.065);
    dot(SUGAR, 0.15 * x, 1.07, 0.085);
    dot('#2b1a12', 0.145 * x, 1.065, 0.048);
    stroke(SUGAR, 0.04, `M${x} 0.46l${-0.05 * x} -0.075l${0.05 * x} -0.075l${-0.05 * x} -0.075l${0.05 * x} -0.075`);
    stroke(SUGAR, 0.045, `M${0.29 * x} -1.14l${0.07 * x} 0.08l${0.1 * x} -0.03l${0.07 * x} 0.09l${0.11 * x} -0.02`);
    stroke('#d8323c', 0.07, `M0 0.47l${0.17 * x} 0.05v-0.11Z`);
  }
  stroke(SUGAR, 0.045, 'M-0.17 0.86Q0 0.68 0.17 0.86');
  for (const [i, colour] of ['#2fa66a', '#f5c431', '#3f8fe0'].entries()) {
    dot(SUGAR, 0, 0.2 - 0.23 * i, 0.085);
    dot(colour, 0, 0.2 - 0.23 * i, 0.062);
  }
}

export async function gingerbread(): Promise<Uint8Array<ArrayBuffer>> {
  const [shape, image] = await Promise.all([meshOf(field, 360), paint('#c9803c', icing)]);
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: GLTF.AccessorType, values: number[] | Uint16Array<ArrayBuffer>): Accessor =>
    document
      .createAccessor(undefined, buffer)
      .setType(type)
      .setArray(Array.isArray(values) ? Float32Array.from(values) : values);

  // His back has vertices of its own, which all lie on bare dough.
  const [points, normals] = [pointsOf(shape), pointsOf({ positions: shape.normals })];
  const corners = pointsOf({ positions: shape.indices }).flatMap((face) => {
    const isBack = face.reduce((sum, v) => sum + points[v][2], 0) < 0;
    return face.map((v) => 2 * v + +isBack);
  });
  const copies = [...new Set(corners)];
  const each = (values: (point: Point, copy: number) => number[]): number[] =>
    copies.flatMap((copy) => values(points[copy >> 1], copy));
  const belly = ([x, y, z]: Point): number[] => [x, 0, z].map((along) => 0.4 * along * Math.exp(-9 * (x * x + y * y)));
  const texture = document.createTexture('icing').setImage(image).setMimeType('image/png');
  const primitive = document
    .createPrimitive()
    .setMaterial(
      document.createMaterial('dough').setBaseColorTexture(texture).setMetallicFactor(0).setRoughnessFactor(0.6),
    )
    .setIndices(
      accessor(
        'SCALAR',
        Uint16Array.from(corners, (corner) => copies.indexOf(corner)),
      ),
    )
    .setAttribute(
      'POSITION',
      accessor(
        'VEC3',
        each((point) => point),
      ),
    )
    .setAttribute(
      'NORMAL',
      accessor(
        'VEC3',
        each((_, copy) => normals[copy >> 1]),
      ),
    )
    .setAttribute(
      'TEXCOORD_0',
      accessor(
        'VEC2',
        each(([x, y], copy) => (copy % 2 ? [0.02, 0.02] : uvOf(x, -y))),
      ),
    )
    .setAttribute(
      'JOINTS_0',
      accessor('VEC4', Uint16Array.from(each((point) => influencesAt(point).map(([joint]) => joint)))),
    )
    .setAttribute(
      'WEIGHTS_0',
      accessor(
        'VEC4',
        each((point) => influencesAt(point).map(([, weight]) => weight)),
      ),
    )
    .addTarget(document.createPrimitiveTarget('breath').setAttribute('POSITION', accessor('VEC3', each(belly))));

  const inverses = BONES.flatMap(({ from: [x, y] }) => [...mat4.fromTranslation(mat4.create(), [-x, -y, 0])]);
  const skin = document.createSkin().setInverseBindMatrices(accessor('MAT4', inverses));
  const joints: Record<string, Node> = {};
  for (const { name, parent, from } of BONES) {
    const [x, y] = BONES.find((bone) => bone.name === parent)?.from ?? [0, 0];
    skin.addJoint((joints[name] = document.createNode(name).setTranslation([from[0] - x, from[1] - y, 0] as vec3)));
    if (parent) joints[parent].addChild(joints[name]);
  }
  const mesh = document.createMesh('gingerbread').addPrimitive(primitive).setWeights([0]);
  const body = document.createNode('body').setMesh(mesh).setSkin(skin);
  document.getRoot().setDefaultScene(document.createScene().addChild(body).addChild(joints.hips));

  for (const [name, [seconds, at]] of Object.entries(CLIPS)) {
    const animation = document.createAnimation(name);
    const shares = Array.from({ length: KEYS + 1 }, (_, key) => key / KEYS);
    const poses = shares.map((share) => at(2 * Math.PI * share));
    const times = accessor(
      'SCALAR',
      shares.map((share) => share * seconds),
    );
    const animate = (node: Node, path: GLTF.AnimationChannelTargetPath, values: Accessor): void => {
      const sampler = document.createAnimationSampler().setInput(times).setOutput(values);
      const channel = document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler);
      animation.addSampler(sampler).addChannel(channel);
    };
    for (const bone of Object.keys(poses[0].turns)) {
      const rotations = poses.flatMap(({ turns }) => [...quat.fromEuler(quat.create(), ...turns[bone])]);
      animate(joints[bone], 'rotation', accessor('VEC4', rotations));
    }
    animate(
      joints.hips,
      'translation',
      accessor(
        'VEC3',
        poses.flatMap(({ rise }) => [0, BONES[0].from[1] + rise, 0]),
      ),
    );
    animate(
      body,
      'weights',
      accessor(
        'SCALAR',
        poses.map(({ breath }) => breath),
      ),
    );
  }
  return new WebIO().writeBinary(document);
}
