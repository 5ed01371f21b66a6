// What a scene loses, or must not, on its way through.
import { KHRDracoMeshCompression, KHRNodeVisibility, KHRTextureTransform } from '@gltf-transform/extensions';
import { smooth } from 'apatch/gltf';
import draco from 'draco3dgltf';
import { describe, expect, test } from 'vitest';
import { degrees } from '../support/measure.js';
import { slowCases } from '../support/suite.js';
import { faceNormal, openEdges, read, refusal, rowOf, triangles } from './support/meshes.js';
import { accessor, ball, character, createIo, lopsidedBall, validate } from './support/scenes.js';

const flat = async (document) => read(await createIo().writeBinary(document));

describe('a flat mesh', () => {
  test('leaves out hidden nodes, with all below them', async () => {
    const { document, mesh, node, scene } = ball();
    const extension = document.createExtension(KHRNodeVisibility);
    const show = (each, isVisible) =>
      each.setExtension(extension.extensionName, extension.createVisibility().setVisible(isVisible));
    scene.addChild(show(document.createNode(), false).addChild(show(document.createNode().setMesh(mesh), true)));
    const { indices, warnings } = await flat(document);
    expect([indices.length, warnings]).toEqual([24, ['left out 1 mesh that KHR_node_visibility hides']]);
    show(node, false);
    expect(await refusal(await createIo().writeBinary(document))).toContain('no faces, only 2 meshes that');
  });

  const textured = () => {
    const { document, mesh } = ball();
    const texture = character().document.getRoot().listTextures()[0];
    const image = document.createTexture().setImage(texture.getImage()).setMimeType('image/png');
    const material = document
      .createMaterial()
      .setBaseColorTexture(image)
      .setNormalTexture(image)
      .setEmissiveTexture(image);
    for (const primitive of mesh.listPrimitives()) {
      primitive.setMaterial(material).setAttribute('TEXCOORD_1', accessor(document, 'VEC2', Array(10).fill(0.25)));
    }
    const extension = document.createExtension(KHRTextureTransform);
    const stretch = (info) => info.setExtension(extension.extensionName, extension.createTransform().setScale([2, 2]));
    return { document, material, stretch };
  };

  test.each([
    ['the alpha mode MASK', ({ material }) => material.setAlphaMode('MASK')],
    ['the alpha mode BLEND', ({ material }) => material.setAlphaMode('BLEND')],
    ['doubleSided materials', ({ material }) => material.setDoubleSided(true)],
    ['a separate UV set for normal maps', ({ material }) => material.getNormalTextureInfo().setTexCoord(1)],
    ['a separate UV set for emissive maps', ({ material }) => material.getEmissiveTextureInfo().setTexCoord(1)],
    ['a separate UV transform for normal maps', ({ material, stretch }) => stretch(material.getNormalTextureInfo())],
    [
      'a separate UV transform for emissive maps',
      ({ material, stretch }) => stretch(material.getEmissiveTextureInfo()),
    ],
    ['the strength of normal maps', ({ material }) => material.setNormalScale(2)],
    ['clamped or mirrored textures', ({ material }) => material.getBaseColorTextureInfo().setWrapT(33071)],
  ])('warns that it cannot hold %s', async (loss, change) => {
    const scene = textured();
    change(scene);
    expect((await flat(scene.document)).warnings).toEqual([`a flat mesh cannot hold ${loss}`]);
  });

  test('takes the coordinates of a normal map that stands alone', async () => {
    const { document, material, stretch } = textured();
    stretch(material.setBaseColorTexture(null).setEmissiveTexture(null).getNormalTextureInfo().setTexCoord(1));
    const { attributes, warnings } = await flat(document);
    expect([rowOf(attributes.uv.values, 2, 0), rowOf(attributes.uv0.values, 2, 0), warnings]).toEqual([
      [0.5, 0.5],
      [1, 0.5],
      [],
    ]);
  });
});

describe.each([{ creaseAngle: 180 }, ...slowCases([{ scheme: 'loop' }])])('morph targets, with %j', (build) => {
  /** The ball with one target, which gives each point's new place. */
  async function morphed(move, { document, mesh } = ball()) {
    for (const primitive of mesh.listPrimitives()) {
      const points = primitive.getAttribute('POSITION').getArray();
      const offsets = Array.from({ length: points.length / 3 }, (_, i) => rowOf(points, 3, i)).map((p) =>
        move(p).map((x, k) => x - p[k]),
      );
      const target = accessor(document, 'VEC3', offsets);
      primitive.addTarget(document.createPrimitiveTarget().setAttribute('POSITION', target));
    }
    await document.transform(smooth({ ...build, level: 4 }));
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
    return { document, mesh };
  }

  test('turn the normals that a primitive gains', async () => {
    const turn = ([x, y, z]) => [x, -0.6 * y - 0.8 * z, 0.8 * y - 0.6 * z];
    const { document, mesh } = await morphed((p) => turn(p).map((x) => 3 * x));
    const rest = await flat(document);
    mesh.setWeights([1]);
    const posed = await flat(document);
    for (let v = 0; v < rest.normals.length / 3; v++) {
      expect(degrees(rowOf(posed.normals, 3, v), turn(rowOf(rest.normals, 3, v)))).toBeLessThan(0.01);
    }
  });

  test('light a flapping wing from the front', async () => {
    const wing = lopsidedBall();
    for (const primitive of wing.mesh.listPrimitives()) {
      const positions = primitive.getAttribute('POSITION');
      positions.setArray(positions.getArray().map((x, i) => x * [3, 0.15, 1][i % 3]));
    }
    // Round a circle of radius 1.5, so that the tips turn by 115° and more.
    const curl = ([x, y, z]) => [(1.5 - y) * Math.sin(x / 1.5), 1.5 - (1.5 - y) * Math.cos(x / 1.5), z];
    const { document, mesh } = await morphed(curl, wing);
    mesh.setWeights([1]);
    const posed = await flat(document);
    const normals = triangles(posed, posed.normals);
    const errors = triangles(posed)
      .flatMap((corners, face) => normals[face].map((n) => degrees(n, faceNormal(corners))))
      .sort((a, b) => a - b);
    expect(errors[errors.length >> 1]).toBeLessThan(15);
    expect(errors[Math.floor(0.99 * errors.length)]).toBeLessThan(90);
  });

  test('stay sparse where that is smaller, and are the same', async () => {
    const sizes = [];
    const poses = [];
    for (const isSparse of [false, true]) {
      const { document, mesh } = lopsidedBall();
      for (const primitive of mesh.listPrimitives()) {
        const offsets = new Float32Array(primitive.getAttribute('POSITION').getArray().length).fill(0.1, 0, 1);
        const target = () =>
          document
            .createPrimitiveTarget()
            .setAttribute('POSITION', accessor(document, 'VEC3', offsets).setSparse(isSparse));
        for (let i = 0; i < 4; i++) primitive.addTarget(target());
      }
      await document.transform(smooth({ ...build, level: 3 }));
      mesh.setWeights([1, 0, 0, 0]);
      const bytes = await createIo().writeBinary(document);
      expect(await validate(bytes)).toEqual([]);
      sizes.push(bytes.length);
      poses.push(await read(bytes));
    }
    expect(poses[1].positions).toEqual(poses[0].positions);
    expect(poses[1].normals).toEqual(poses[0].normals);
    expect(sizes[1]).toBeLessThan(0.5 * sizes[0]);
  });
});

test('the step keeps a Draco mesh closed between its primitives, in the document and once it is written', async () => {
  const codec = {
    'draco3d.encoder': await draco.createEncoderModule(),
    'draco3d.decoder': await draco.createDecoderModule(),
  };
  const io = createIo().registerDependencies(codec);
  const { document: source } = lopsidedBall();
  source.createExtension(KHRDracoMeshCompression).setRequired(true);
  const document = await io.readBinary(await io.writeBinary(source));
  const gaps = (each) => {
    const meshes = each.getRoot().listMeshes()[0].listPrimitives();
    const corners = meshes.flatMap((p) =>
      triangles({ positions: p.getAttribute('POSITION').getArray(), indices: p.getIndices().getArray() }),
    );
    const positions = corners.flat(2);
    return openEdges({ positions, indices: [...Array(positions.length / 3).keys()] }).length;
  };
  expect(gaps(document)).toBeGreaterThan(0);
  await document.transform(smooth({ level: 2 }));
  expect(gaps(document)).toBe(0);
  expect(gaps(await io.readBinary(await io.writeBinary(document)))).toBe(0);
});
