import { Document, Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { validateBytes } from 'gltf-validator';
import { icosahedron, refineSphere } from '../../../bench/models/shapes.js';
import { png } from './bytes.js';

export const createIo = () =>
  new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);

/** The errors that Khronos's validator finds. */
export async function validate(bytes, files = {}) {
  const externalResourceFunction = async (uri) => new Uint8Array(files[decodeURIComponent(uri)]);
  const { issues } = await validateBytes(new Uint8Array(bytes), { externalResourceFunction, maxIssues: 0 });
  return issues.messages.filter(({ severity }) => severity === 0).map(({ code, pointer }) => `${code} at ${pointer}`);
}

export function accessor(document, type, array) {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  return document
    .createAccessor('', buffer)
    .setType(type)
    .setArray(Array.isArray(array) ? new Float32Array(array.flat()) : array);
}

const EQUATOR = [
  [1, 0, 0],
  [0, 0, -1],
  [-1, 0, 0],
  [0, 0, 1],
];

/** The upper (1) or lower (-1) half of an octahedron. Its pole is vertex 4. */
export function hemisphere(document, side) {
  const points = [...EQUATOR, [0, side, 0]];
  const indices = [0, 1, 2, 3].flatMap((i) => (side > 0 ? [i, (i + 1) % 4, 4] : [(i + 1) % 4, i, 4]));
  return document
    .createPrimitive()
    .setIndices(accessor(document, 'SCALAR', new Uint16Array(indices)))
    .setAttribute('POSITION', accessor(document, 'VEC3', points))
    .setAttribute(
      'TEXCOORD_0',
      accessor(
        document,
        'VEC2',
        points.map(([x, , z]) => [(x + 1) / 2, (z + 1) / 2]),
      ),
    );
}

/** An octahedron in two primitives, shown by one node. */
export function ball() {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const mesh = document.createMesh('ball').addPrimitive(hemisphere(document, 1)).addPrimitive(hemisphere(document, -1));
  const node = document.createNode('ball').setMesh(mesh);
  const scene = document.createScene().addChild(node);
  document.getRoot().setDefaultScene(scene);
  return { document, mesh, node, scene };
}

/**
 * The ball with a red texture above and a blue one below. The joint "head" holds the upper pole and moves 2 along x in
 * one second; "body" holds the rest. The morph target "drop" meanwhile pulls the lower pole down by 1.
 */
export function character() {
  const { document, mesh, node, scene } = ball();
  for (const [i, primitive] of mesh.listPrimitives().entries()) {
    const texture = document
      .createTexture()
      .setImage(i === 0 ? png(255, 0, 0) : png(0, 0, 255))
      .setMimeType('image/png');
    const rows = (equator, pole) => [equator, equator, equator, equator, pole];
    const drop = accessor(document, 'VEC3', rows([0, 0, 0], [0, -i, 0]));
    primitive
      .setMaterial(document.createMaterial(['top', 'bottom'][i]).setBaseColorTexture(texture))
      .setAttribute('JOINTS_0', accessor(document, 'VEC4', new Uint8Array(rows([0, 0, 0, 0], [1 - i, 0, 0, 0]).flat())))
      .setAttribute('WEIGHTS_0', accessor(document, 'VEC4', rows([1, 0, 0, 0], [1, 0, 0, 0])))
      .addTarget(document.createPrimitiveTarget('drop').setAttribute('POSITION', drop));
  }
  const head = document.createNode('head');
  const body = document.createNode('body').addChild(head);
  scene.addChild(body);
  node.setSkin(document.createSkin().addJoint(body).addJoint(head));
  mesh.setWeights([0]);

  const animation = document.createAnimation('nod');
  const animate = (target, path, output) => {
    const sampler = document
      .createAnimationSampler()
      .setInput(accessor(document, 'SCALAR', [0, 1]))
      .setOutput(output);
    animation
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setTargetNode(target).setTargetPath(path).setSampler(sampler));
  };
  animate(head, 'translation', accessor(document, 'VEC3', [0, 0, 0, 2, 0, 0]));
  animate(node, 'weights', accessor(document, 'SCALAR', [0, 1]));
  return { document, mesh, node, scene, head };
}

/** The ball as a GLB file under one of the compression extensions. */
export async function compressedBall(kind) {
  const { document } = ball();
  const extension = ALL_EXTENSIONS.find(({ EXTENSION_NAME }) => EXTENSION_NAME.includes(kind));
  document.createExtension(extension).setRequired(true);
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  const { default: draco } = await import('draco3dgltf');
  await MeshoptEncoder.ready;
  const encoders = { 'meshopt.encoder': MeshoptEncoder, 'draco3d.encoder': await draco.createEncoderModule() };
  return createIo().registerDependencies(encoders).writeBinary(document);
}

/** A blob of 320 faces in two primitives of unequal sizes, which Draco would round to different grids. */
export function lopsidedBall() {
  const { document, mesh, ...rest } = ball();
  const { positions, indices } = refineSphere(icosahedron(), 2);
  const points = Array.from(positions, (x, i) => x * [1, 1.3, 1.7][i % 3] + 0.1 * positions[i - (i % 3)] ** 2);
  for (const [side, primitive] of mesh.listPrimitives().entries()) {
    const corners = Array.from(indices).filter((_, h) => +(points[3 * indices[h - (h % 3)] + 2] > 0.6) === side);
    const own = [...new Set(corners)];
    primitive.getAttribute('TEXCOORD_0').dispose();
    primitive.getAttribute('POSITION').setArray(new Float32Array(own.flatMap((v) => points.slice(3 * v, 3 * v + 3))));
    primitive.getIndices().setArray(Uint16Array.from(corners, (v) => own.indexOf(v)));
  }
  return { document, mesh, ...rest };
}
