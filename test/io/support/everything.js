import { accessor, character, createIo } from './scenes.js';

const info = (more) => ({ index: 0, texCoord: 0, ...more });
const transform = { KHR_texture_transform: { offset: [0.5, 0], rotation: 1, scale: [2, 2], texCoord: 0 } };
const MATERIAL_EXTENSIONS = {
  anisotropy: { anisotropyStrength: 0.5, anisotropyRotation: 1, anisotropyTexture: info() },
  clearcoat: { clearcoatFactor: 1, clearcoatNormalTexture: info({ scale: 2 }) },
  diffuse_transmission: { diffuseTransmissionFactor: 1, diffuseTransmissionColorFactor: [1, 1, 0] },
  dispersion: { dispersion: 1 },
  emissive_strength: { emissiveStrength: 2 },
  ior: { ior: 1.4 },
  iridescence: { iridescenceFactor: 1, iridescenceThicknessTexture: info() },
  pbrSpecularGlossiness: { diffuseFactor: [1, 1, 1, 1], specularFactor: [1, 1, 1], diffuseTexture: info() },
  sheen: { sheenColorFactor: [1, 0, 0], sheenRoughnessTexture: info() },
  specular: { specularFactor: 1, specularColorTexture: info() },
  transmission: { transmissionFactor: 1 },
  unlit: {},
  volume: { thicknessFactor: 1, attenuationColor: [1, 1, 1] },
};

/** The JSON of a glTF file with a field of every kind, and its data embedded. */
export async function everything() {
  const { document, mesh, scene, node } = character();
  mesh.listPrimitives()[1].listTargets()[0].getAttribute('POSITION').setSparse(true);
  mesh.listPrimitives()[0].setAttribute('_HEAT', accessor(document, 'SCALAR', [1, 2, 3, 4, 5]));
  const identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  node.getSkin().setInverseBindMatrices(accessor(document, 'MAT4', [identity, identity]));
  for (const type of ['perspective', 'orthographic']) {
    scene.addChild(document.createNode().setCamera(document.createCamera().setType(type)));
  }
  const { json, resources } = await createIo().writeJSON(document);
  for (const item of [...json.buffers, ...json.images]) {
    item.uri = `data:;base64,${Buffer.from(resources[item.uri]).toString('base64')}`;
  }
  const [[primitive], [top, bottom]] = [json.meshes[0].primitives, json.materials];
  Object.assign(top, {
    alphaMode: 'MASK',
    alphaCutoff: 0.25,
    doubleSided: true,
    emissiveFactor: [1, 1, 1],
    emissiveTexture: info({ extensions: transform }),
    normalTexture: info({ scale: 2 }),
    occlusionTexture: info({ strength: 0.5 }),
  });
  bottom.pbrMetallicRoughness = { baseColorFactor: [1, 0, 0, 1], metallicFactor: 0, metallicRoughnessTexture: info() };
  bottom.extensions = Object.fromEntries(
    Object.entries(MATERIAL_EXTENSIONS).map(([kind, fields]) => [`KHR_materials_${kind}`, fields]),
  );
  json.textures[1].extensions = { EXT_texture_webp: { source: 0 } };
  json.skins[0].skeleton = json.skins[0].joints[0];
  primitive.extensions = {
    KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] },
    EXT_mesh_features: { featureIds: [{ featureCount: 2, propertyTable: 0, texture: info({ channels: [0] }) }] },
    EXT_structural_metadata: { propertyTextures: [0], propertyAttributes: [0] },
  };
  const extensions = {
    EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: primitive.attributes.POSITION } },
    KHR_lights_punctual: { light: 0 },
    KHR_node_visibility: { visible: true },
    KHR_xmp_json_ld: { packet: 0 },
  };
  const added = [
    { mesh: 0, translation: [1, 2, 3], rotation: [0, 0, 0, 1], scale: [2, 2, 2], weights: [0.5], extensions },
    { matrix: identity },
  ];
  for (const each of added) json.scenes[0].nodes.push(json.nodes.push(each) - 1);
  json.extensions = {
    KHR_lights_punctual: { lights: [{ type: 'spot', color: [1, 1, 1], range: 9, spot: { outerConeAngle: 1 } }] },
    KHR_materials_variants: { variants: [{ name: 'blue' }] },
    KHR_xmp_json_ld: { packets: [{ '@context': {} }] },
    EXT_structural_metadata: {
      schema: {
        id: 'parts',
        classes: { part: { properties: { mass: { type: 'SCALAR', componentType: 'FLOAT32' } } } },
        enums: { kind: { values: [{ name: 'nut', value: 0 }] } },
      },
      propertyTables: [{ class: 'part', count: 1, properties: { mass: { values: 0 } } }],
      propertyTextures: [{ class: 'part', properties: { mass: info({ channels: [0] }) } }],
      propertyAttributes: [{ class: 'part', properties: { mass: { attribute: '_HEAT' } } }],
    },
  };
  json.extensionsUsed = [...new Set(JSON.stringify(json).match(/(?:KHR|EXT)_\w+/g))];
  return JSON.parse(JSON.stringify(json));
}

/** Every value in some JSON, as its owner, its key and its place. */
export const slotsOf = (owner, path = '') =>
  Object.entries(owner).flatMap(([key, value]) => {
    const place = Array.isArray(owner) ? `${path}[${key}]` : `${path}${path && '.'}${key}`;
    return [{ owner, key, place }, ...(value && typeof value === 'object' ? slotsOf(value, place) : [])];
  });
