import { Primitive } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, KHRMeshQuantization, KHRTextureTransform } from '@gltf-transform/extensions';
import { smooth } from 'apatch/gltf';
import { writeMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { cornerValues, openEdges, png, read, refusal, rowOf, triangles, volume } from './support/meshes.js';
import { accessor, ball, character, compressedBall, createIo, validate } from './support/scenes.js';
import { GLTF_BUFFER, gltfJson, TEXTS, TRIANGLES } from './support/texts.js';

const ROUND = { level: 4, creaseAngle: 180 };
const flat = async (document) => read(await createIo().writeBinary(document));
const rows = (values) => Array.from({ length: values.getCount() }, (_, i) => values.getElement(i, []));
const extent = ({ positions }, axis) => {
  const values = positions.filter((_, i) => i % 3 === axis);
  return [Math.min(...values), Math.max(...values)].map((value) => expect.closeTo(value, 5));
};

function expectSphere(mesh, digits = 5) {
  expect(mesh.indices).toHaveLength(3 * 8 * 16);
  expect(openEdges(mesh)).toEqual([]);
  for (const point of triangles(mesh).flat()) expect(Math.hypot(...point)).toBeCloseTo(1, digits);
}

/** Stores the ball's positions as whole numbers, for its node to scale back. */
function quantise({ document, mesh, node }) {
  document.createExtension(KHRMeshQuantization).setRequired(true);
  for (const primitive of mesh.listPrimitives()) {
    const positions = primitive.getAttribute('POSITION');
    positions.setArray(Int16Array.from(positions.getArray(), (x) => 1024 * x));
    const uvs = primitive.getAttribute('TEXCOORD_0');
    uvs.setArray(Uint16Array.from(uvs.getArray(), (x) => 65535 * x)).setNormalized(true);
  }
  node.setScale([1 / 1024, 1 / 1024, 1 / 1024]);
  return document;
}

describe('the smooth transform', () => {
  test('makes one closed sphere of two half octahedra', async () => {
    const { document, mesh } = ball();
    await document.transform(smooth(ROUND));
    expect(mesh.listPrimitives()).toHaveLength(2);
    expectSphere(await flat(document));
    expect(document.getRoot().listAccessors()).toHaveLength(8);
  });

  test('keeps the scene, and the result is valid', async () => {
    const { document, mesh, node, scene } = character();
    const line = document
      .createPrimitive()
      .setMode(Primitive.Mode.LINES)
      .setAttribute('POSITION', accessor(document, 'VEC3', [0, 0, 0, 0, 9, 0]));
    const wire = document
      .createMesh()
      .addPrimitive(line)
      .addPrimitive(mesh.listPrimitives()[0].clone().setAttribute('JOINTS_0', null).setAttribute('WEIGHTS_0', null));
    wire.listPrimitives()[1].removeTarget(wire.listPrimitives()[1].listTargets()[0]).setExtras({ part: 7 });
    scene
      .addChild(document.createNode('twin').setMesh(mesh).setSkin(node.getSkin()))
      .addChild(document.createNode('wire').setMesh(wire));
    const before = (await createIo().writeJSON(document)).json;
    await document.transform(smooth(ROUND));
    const after = (await createIo().writeJSON(document)).json;

    for (const key of ['scenes', 'nodes', 'skins', 'materials', 'textures', 'images'])
      expect(after[key]).toEqual(before[key]);
    expect(after.animations[0].channels).toEqual(before.animations[0].channels);
    expect(after.meshes[0].extras.targetNames).toEqual(['drop']);
    expect(after.meshes[1].primitives.map(({ mode, extras }) => [mode, extras])).toEqual([
      [1, undefined],
      [4, { part: 7 }],
    ]);
    expect(rows(wire.listPrimitives()[0].getAttribute('POSITION'))).toEqual([
      [0, 0, 0],
      [0, 9, 0],
    ]);
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
  });

  test('skins and morph targets follow the coarse vertices, and the seam stays closed in motion', async () => {
    const { document, mesh, head } = character();
    await document.transform(smooth(ROUND));
    head.setTranslation([2, 0, 0]);
    mesh.setWeights([1]);
    const posed = await flat(document);
    expect(openEdges(posed)).toEqual([]);
    expect(triangles(posed).flat()).toEqual(
      expect.arrayContaining([
        [2, 1, 0],
        [0, -2, 0],
        [1, 0, 0],
      ]),
    );
    // Halfway up an edge, a vertex belongs to the head by half.
    expect(triangles(posed).flat()).toContainEqual([1, Math.SQRT1_2, Math.SQRT1_2].map((x) => expect.closeTo(x, 5)));
  });

  test('keeps the four heaviest of twelve joints', async () => {
    const { document, mesh, node, scene } = ball();
    const skin = document.createSkin();
    const root = document.createNode();
    for (let i = 0; i < 20; i++) skin.addJoint(root.addChild(document.createNode()).listChildren()[i]);
    scene.addChild(root);
    node.setSkin(skin);
    for (const primitive of mesh.listPrimitives()) {
      primitive.setAttribute(
        'JOINTS_0',
        accessor(
          document,
          'VEC4',
          Uint8Array.from({ length: 20 }, (_, i) => i),
        ),
      );
      primitive.setAttribute('WEIGHTS_0', accessor(document, 'VEC4', Array(5).fill([0.5, 0.25, 0.125, 0.125])));
    }
    await document.transform(smooth({ level: 3, creaseAngle: 180 }));
    const [positions, joints, weights] = ['POSITION', 'JOINTS_0', 'WEIGHTS_0'].map((name) =>
      rows(mesh.listPrimitives()[0].getAttribute(name)),
    );
    const centre = positions.findIndex(([x, y, z]) => x > 0.5 && y > 0.5 && z < -0.5);
    expect(joints[centre]).toEqual([0, 4, 16, 1]);
    expect(weights[centre]).toEqual([2, 2, 2, 1].map((share) => expect.closeTo(share / 7, 6)));
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
  });

  test('tangents stay unit and tangent, colours in range, and feature numbers whole', async () => {
    const { document, mesh } = ball();
    const [top] = mesh.listPrimitives();
    top.setAttribute('NORMAL', top.getAttribute('POSITION'));
    top.setAttribute(
      'TANGENT',
      accessor(document, 'VEC4', [
        [0, 0, -1, -1],
        [-1, 0, 0, -1],
        [0, 0, 1, -1],
        [1, 0, 0, -1],
        [1, 0, 0, -1],
      ]),
    );
    top.setAttribute('COLOR_0', accessor(document, 'VEC4', new Uint8Array(20).fill(255)).setNormalized(true));
    top.setAttribute('_FEATURE_ID_0', accessor(document, 'SCALAR', [3, 3, 3, 3, 8]));
    await document.transform(smooth({ level: 7, creaseAngle: 180 }));
    const [fine, plain] = mesh.listPrimitives();
    expect(plain.listSemantics().sort()).toEqual(['NORMAL', 'POSITION', 'TEXCOORD_0']);
    expect(new Set(fine.getAttribute('_FEATURE_ID_0').getArray())).toEqual(new Set([3, 8]));
    const normals = rows(fine.getAttribute('NORMAL'));
    for (const [i, [x, y, z, w]] of rows(fine.getAttribute('TANGENT')).entries()) {
      expect([x * normals[i][0] + y * normals[i][1] + z * normals[i][2], w]).toEqual([expect.closeTo(0, 5), -1]);
    }
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
  });

  test('takes quantised positions', async () => {
    const document = await quantise(ball()).transform(smooth(ROUND));
    expectSphere(await flat(document));
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
  });

  test('leaves a mesh with no area as it is', async () => {
    const { document } = ball();
    const speck = document.createPrimitive().setAttribute('POSITION', accessor(document, 'VEC3', Array(9).fill(1)));
    const mesh = document.createMesh('speck').addPrimitive(speck);
    const warnings = [];
    document.setLogger({ warn: (text) => warnings.push(text) });
    await document.transform(smooth(ROUND));
    expect(mesh.listPrimitives()[0]).toBe(speck);
    expect(warnings).toEqual([expect.stringContaining('left mesh "speck" as it is')]);
    expectSphere(await flat(document));
  });

  test('refuses bad options', async () => {
    await expect(ball().document.transform(smooth({ levle: 2 }))).rejects.toMatchObject({ code: 'invalid-option' });
    await expect(ball().document.transform(smooth({ level: 0 }))).rejects.toMatchObject({ code: 'invalid-option' });
  });
});

describe('reading a scene as one mesh', () => {
  test('applies nested transforms', async () => {
    const { document, node, scene } = ball();
    scene.addChild(
      document.createNode().setTranslation([10, 0, 0]).setRotation([0, 0, Math.SQRT1_2, Math.SQRT1_2]).addChild(node),
    );
    node.setScale([2, 3, 4]);
    const mesh = await flat(document);
    expect([
      [7, 13],
      [-2, 2],
      [-4, 4],
    ]).toEqual([0, 1, 2].map((axis) => extent(mesh, axis)));
  });

  test('a mirrored node still faces outwards, and its normals too', async () => {
    const { document, mesh, node } = ball();
    for (const primitive of mesh.listPrimitives())
      primitive.setAttribute('NORMAL', accessor(document, 'VEC3', Array(5).fill([0.6, 0.8, 0])));
    node.setScale([-2, 1, 1]);
    const mirrored = await flat(document);
    expect(volume(mirrored)).toBeCloseTo(8 / 3);
    expect(rowOf(mirrored.normals, 3, 0)).toEqual(
      [-0.3, 0.8, 0].map((x) => expect.closeTo(x / Math.hypot(0.3, 0.8), 6)),
    );
  });

  test('places every instance', async () => {
    const { document, node, mesh, scene } = ball();
    const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    node.setExtension(
      batch.extensionName,
      batch.setAttribute('TRANSLATION', accessor(document, 'VEC3', [5, 0, 0, 10, 0, 0])),
    );
    scene.addChild(document.createNode().setMesh(mesh));
    const whole = await flat(document);
    expect(volume(whole)).toBeCloseTo(4);
    expect([-1, 11]).toEqual(extent(whole, 0));
  });

  test.each([
    [Primitive.Mode.TRIANGLE_STRIP, [0, 1, 2, 2, 1, 3]],
    [Primitive.Mode.TRIANGLE_FAN, [0, 1, 2, 0, 2, 3]],
  ])('mode %i', async (mode, indices) => {
    const { document, node } = ball();
    const positions = accessor(document, 'VEC3', [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0]);
    node.setMesh(
      document.createMesh().addPrimitive(document.createPrimitive().setMode(mode).setAttribute('POSITION', positions)),
    );
    expect([...(await flat(document)).indices]).toEqual(indices);
  });

  test('brings materials and textures, and names what it leaves', async () => {
    const { document, mesh } = character();
    const transform = document
      .createExtension(KHRTextureTransform)
      .createTransform()
      .setScale([2, 4])
      .setOffset([0.25, 0]);
    mesh.listPrimitives()[0].getMaterial().getBaseColorTextureInfo().setExtension(transform.extensionName, transform);
    const whole = await flat(document);
    expect(whole.groups).toEqual(
      ['top', 'bottom'].map((material, i) => ({ start: 12 * i, count: 12, material, object: 'ball' })),
    );
    expect(whole.materials[1].textures.map_Kd).toEqual({ path: 'bottom.png', bytes: png(0, 0, 255) });
    // (1, 0.5) in the file, and v is turned over.
    expect(cornerValues(whole, 'uv')[0][0]).toEqual([2.25, -1]);
    expect(whole.warnings).toEqual(['a flat mesh cannot hold skins, morph targets or animations']);
  });

  test.each(['meshopt', 'draco'])('%s compression, with the halves still joined', async (kind) => {
    const mesh = await read(await compressedBall(kind));
    expect(openEdges(mesh)).toEqual([]);
    expect(volume(mesh)).toBeCloseTo(4 / 3, 3);
  });

  test('quantisation', async () => {
    const mesh = await flat(quantise(ball()));
    expect(volume(mesh)).toBeCloseTo(4 / 3, 9);
    expect(cornerValues(mesh, 'uv')[0][0]).toEqual([1, expect.closeTo(0.5, 4)]);
  });
});

describe('references', () => {
  const external = (uri) => JSON.stringify({ ...gltfJson(), buffers: [{ byteLength: GLTF_BUFFER.length, uri }] });

  test.each(['a%20b.bin', 'a b.bin', './x/../a b.bin'])('the buffer %s', async (uri) => {
    expect(triangles(await read(external(uri), { files: { 'a b.bin': GLTF_BUFFER } }))).toEqual(TRIANGLES);
  });

  test.each(['../a.bin', '..%2Fa.bin', '%2E%2E/a.bin', '/a.bin', 'scheme://host/a.bin'])(
    '%s is not followed',
    async (uri) => {
      const asked = [];
      expect(await refusal(external(uri), { readFile: (path) => void asked.push(path) })).toContain(
        "lies outside the file's folder",
      );
      expect(asked).toEqual(['a.bin']);
    },
  );

  test('a missing buffer is an error and a missing image a warning', async () => {
    expect(await refusal(external('a.bin'))).toBe('invalid-file: the buffer "a.bin" was not found');
    const { warnings } = await read(JSON.stringify({ ...gltfJson(), images: [{ uri: 'a.png' }] }));
    expect(warnings).toEqual(['the texture "a.png" was not found']);
  });
});

describe('broken files', () => {
  test.each([
    [(json) => (json.asset.version = '1.0'), 'glTF version "1.0" is not supported'],
    [(json) => (json.extensionsRequired = ['X_magic']), 'needs the extension "X_magic"'],
    [(json) => (json.accessors[0].count = 19), 'accessors[0] ends at byte 228, but bufferViews[0] has only 216'],
    [(json) => (json.accessors[0] = { componentType: 5126, type: 'VEC3', count: 1e9 }), 'limit-exceeded: accessors[0]'],
    [(json) => (json.bufferViews[0].byteOffset = 4), 'bufferViews[0] ends at byte 220'],
    [(json) => (json.nodes[0].mesh = 1), 'nodes[0].mesh refers to meshes[1], but the file has 1'],
    [(json) => (json.nodes[0].children = [0]), 'form a cycle'],
    [(json) => Object.assign(json.accessors[0], { type: 'VEC2' }), 'mesh 0 has POSITION of type VEC2'],
    [
      (json) =>
        (json.meshes[0].primitives[0].indices =
          json.accessors.push({ bufferView: 0, componentType: 5125, count: 3, type: 'SCALAR' }) - 1),
      'mesh 0 uses vertex',
    ],
    [(json) => (json.meshes[0].primitives[0].mode = 0), 'no faces'],
  ])('%# is refused', async (change, message) => {
    const json = gltfJson();
    change(json);
    expect(await refusal(JSON.stringify(json))).toContain(message);
  });

  test('a cut file', async () => {
    expect(await refusal(TEXTS.gltf.split('\n').slice(0, 9).join('\n'))).toMatch(/line 9: the JSON is broken/);
    const bytes = await createIo().writeBinary(ball().document);
    expect(await refusal(bytes.subarray(0, 1000))).toContain('byte 1000: the file is cut short');
  });
});

test("an OBJ's material becomes a glTF one", async () => {
  const files = { 'a.mtl': 'newmtl glass\nKd 0.5 0.25 1\nd 0.5\nmap_Kd a.png\nmap_Ks a.png\n', 'a.png': png(9, 9, 9) };
  const mesh = await read(
    'mtllib a.mtl\nv 0 0 0 0.5 0.5 0.5\nv 1 0 0\nv 0 1 0\nvt 0 0.25\nusemtl glass\nf 1/1 2/1 3/1\n',
    { files },
  );
  const warnings = [];
  const bytes = await writeMesh(mesh, { format: 'glb', onWarning: (text) => warnings.push(text) });
  const [primitive] = (await createIo().readBinary(bytes)).getRoot().listMeshes()[0].listPrimitives();
  const material = primitive.getMaterial();
  expect([material.getBaseColorFactor(), material.getAlphaMode(), material.getMetallicFactor()]).toEqual([
    [0.5, 0.25, 1, 0.5],
    'BLEND',
    0,
  ]);
  expect(material.getBaseColorTexture().getImage()).toEqual(files['a.png']);
  expect(rows(primitive.getAttribute('TEXCOORD_0'))[0]).toEqual([0, 0.75]);
  expect(rows(primitive.getAttribute('COLOR_0'))[0][0]).toBeCloseTo(0.214, 3);
  expect(warnings).toEqual(['left out the texture "a.png": glTF has no map_Ks']);
  expect(await validate(bytes)).toEqual([]);
});
