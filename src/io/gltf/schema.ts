// The type of every field that glTF-Transform reads. It takes them on trust, and would fail with no word of the place.
import type { GLTF } from '@gltf-transform/core';
import { show } from '../../options.js';
import type { Source } from '../source.js';
import { COMPONENT_BYTES, DRACO, KHR_MESHOPT, MESHOPT, TYPE_SIZES } from './check.js';
import { boolean, indexOf, listOf, mapOf, number, oneOf, orNone, record, remark, required } from './shapes.js';
import { text, vector, whole, type Shape } from './shapes.js';

type Fields = Record<string, Shape>;

/** Those that give a texture an image of another kind. */
export const IMAGE_EXTENSIONS = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu'];

const [accessor, bufferView, node] = ['accessors', 'bufferViews', 'nodes'].map(indexOf);
const some = (item: Shape): Shape => orNone(listOf(item));
const all = (shape: Shape, names: string): Fields => Object.fromEntries(names.split(' ').map((name) => [name, shape]));

const words = remark('a string', (value) => typeof value === 'string');
/** Exporters write null for no name, and names such as 12 without quotes. */
const name: Shape = (value, ...rest) => (typeof value === 'number' ? String(value) : orNone(words)(value, ...rest));
const bounds = remark(
  'a list of numbers',
  (value) => Array.isArray(value) && value.every((x) => typeof x === 'number'),
);

const property = (fields: Fields, extensions: Fields = {}): Shape =>
  record({
    name,
    // The file's own come first, since they hold lists that the rest refers to.
    extensions: orNone(
      record({ KHR_xmp_json_ld: record({ packet: indexOf('extensions.KHR_xmp_json_ld.packets') }), ...extensions }),
    ),
    ...fields,
  });

const textureInfo = (fields: Fields = {}): Shape =>
  property(
    { index: required(indexOf('textures')), texCoord: whole, ...fields },
    { KHR_texture_transform: record({ offset: vector(2), rotation: number, scale: vector(2), texCoord: whole }) },
  );
const maps = (names: string): Fields => all(textureInfo({ scale: number, strength: number }), names);

const MATERIAL_EXTENSIONS = Object.entries<Fields>({
  anisotropy: { ...all(number, 'anisotropyStrength anisotropyRotation'), ...maps('anisotropyTexture') },
  clearcoat: {
    ...all(number, 'clearcoatFactor clearcoatRoughnessFactor'),
    ...maps('clearcoatTexture clearcoatRoughnessTexture clearcoatNormalTexture'),
  },
  diffuse_transmission: {
    diffuseTransmissionFactor: number,
    diffuseTransmissionColorFactor: vector(3),
    ...maps('diffuseTransmissionTexture diffuseTransmissionColorTexture'),
  },
  dispersion: { dispersion: number },
  emissive_strength: { emissiveStrength: number },
  ior: { ior: number },
  iridescence: {
    ...all(number, 'iridescenceFactor iridescenceIor iridescenceThicknessMinimum iridescenceThicknessMaximum'),
    ...maps('iridescenceTexture iridescenceThicknessTexture'),
  },
  pbrSpecularGlossiness: {
    diffuseFactor: vector(4),
    specularFactor: vector(3),
    glossinessFactor: number,
    ...maps('diffuseTexture specularGlossinessTexture'),
  },
  sheen: {
    sheenColorFactor: vector(3),
    sheenRoughnessFactor: number,
    ...maps('sheenColorTexture sheenRoughnessTexture'),
  },
  specular: { specularFactor: number, specularColorFactor: vector(3), ...maps('specularTexture specularColorTexture') },
  transmission: { transmissionFactor: number, ...maps('transmissionTexture') },
  unlit: {},
  volume: {
    ...all(number, 'thicknessFactor attenuationDistance'),
    attenuationColor: vector(3),
    ...maps('thicknessTexture'),
  },
}).map(([kind, fields]): [string, Shape] => [`KHR_materials_${kind}`, property(fields)]);

const material = property(
  {
    pbrMetallicRoughness: orNone(
      property({
        baseColorFactor: vector(4),
        ...all(number, 'metallicFactor roughnessFactor'),
        ...maps('baseColorTexture metallicRoughnessTexture'),
      }),
    ),
    ...maps('normalTexture occlusionTexture emissiveTexture'),
    emissiveFactor: vector(3),
    alphaMode: oneOf('OPAQUE', 'MASK', 'BLEND'),
    alphaCutoff: number,
    doubleSided: boolean,
  },
  Object.fromEntries(MATERIAL_EXTENSIONS),
);

const METADATA = 'extensions.EXT_structural_metadata';
const ofClass = (item: Shape, fields: Fields = {}): Shape =>
  some(property({ class: required(text), properties: mapOf(item), ...fields }));
const metadata = property({
  schema: property({
    ...all(text, 'id description version'),
    classes: mapOf(
      property({
        description: text,
        properties: mapOf(
          property({
            ...all(text, 'description type componentType enumType'),
            ...all(boolean, 'array normalized required'),
            count: whole,
          }),
        ),
      }),
    ),
    enums: mapOf(property({ valueType: text, values: required(listOf(property({ value: number }))) })),
  }),
  schemaUri: text,
  propertyTables: ofClass(
    property({
      values: required(bufferView),
      ...all(bufferView, 'arrayOffsets stringOffsets'),
      ...all(text, 'arrayOffsetType stringOffsetType'),
    }),
    { count: whole },
  ),
  propertyTextures: ofClass(textureInfo({ channels: listOf(whole) })),
  propertyAttributes: ofClass(property({ attribute: text })),
});

const featureIds = property({
  ...all(whole, 'featureCount nullFeatureId attribute'),
  label: text,
  texture: textureInfo({ channels: listOf(whole) }),
  propertyTable: indexOf(`${METADATA}.propertyTables`),
});

const primitive = property(
  {
    attributes: orNone(mapOf(accessor)),
    indices: accessor,
    material: indexOf('materials'),
    mode: oneOf(0, 1, 2, 3, 4, 5, 6),
    targets: some(mapOf(accessor)),
  },
  {
    [DRACO]: record({ bufferView: required(bufferView), attributes: required(mapOf(whole)) }),
    KHR_materials_variants: record({
      mappings: required(
        listOf(
          record({
            material: required(indexOf('materials')),
            variants: required(listOf(indexOf('extensions.KHR_materials_variants.variants'))),
          }),
        ),
      ),
    }),
    EXT_mesh_features: record({ featureIds: required(listOf(featureIds)) }),
    EXT_structural_metadata: record({
      propertyTextures: listOf(indexOf(`${METADATA}.propertyTextures`)),
      propertyAttributes: listOf(indexOf(`${METADATA}.propertyAttributes`)),
    }),
  },
);

const componentType = required(oneOf(...Object.keys(COMPONENT_BYTES).map(Number)));
const sparsePart = { bufferView: required(bufferView), byteOffset: whole };
const span = { buffer: required(indexOf('buffers')), byteOffset: whole, byteLength: required(whole) };
const meshopt = record({
  ...span,
  ...all(required(whole), 'byteStride count'),
  mode: required(oneOf('ATTRIBUTES', 'TRIANGLES', 'INDICES')),
  filter: oneOf('NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR'),
});

/** Its channels count within its own samplers. */
const animation: Shape = (value, path, context) =>
  property({
    samplers: some(
      property({ ...all(required(accessor), 'input output'), interpolation: oneOf('LINEAR', 'STEP', 'CUBICSPLINE') }),
    ),
    channels: some(
      property({
        sampler: required(indexOf(`${path}.samplers`)),
        target: required(property({ node, path: required(text) })),
      }),
    ),
  })(value, path, context);

const LENSES: Fields = {
  perspective: property({ ...all(required(number), 'yfov znear'), ...all(number, 'zfar aspectRatio') }),
  orthographic: property(all(required(number), 'xmag ymag znear zfar')),
};

const camera: Shape = (value, ...rest) => {
  const { type } = property({ type: required(oneOf(...Object.keys(LENSES))) })(value, ...rest) as GLTF.ICamera;
  return record({ [type]: required(LENSES[type]) })(value, ...rest);
};

const light = property({
  type: required(oneOf('directional', 'point', 'spot')),
  color: vector(3),
  ...all(number, 'intensity range'),
  spot: property(all(number, 'innerConeAngle outerConeAngle')),
});

const file = property(
  {
    asset: property(all(words, 'generator copyright minVersion')),
    ...all(some(text), 'extensionsUsed extensionsRequired'),
    buffers: some(
      property({ uri: text, byteLength: whole }, all(record({ fallback: boolean }), `${MESHOPT} ${KHR_MESHOPT}`)),
    ),
    bufferViews: some(
      property({ ...span, ...all(whole, 'byteStride target') }, all(meshopt, `${MESHOPT} ${KHR_MESHOPT}`)),
    ),
    accessors: some(
      property({
        bufferView,
        byteOffset: whole,
        componentType,
        normalized: boolean,
        count: required(whole),
        type: required(oneOf(...TYPE_SIZES.keys())),
        ...all(bounds, 'min max'),
        sparse: orNone(
          property({
            count: required(whole),
            indices: required(property({ ...sparsePart, componentType: required(oneOf(5121, 5123, 5125)) })),
            values: required(property(sparsePart)),
          }),
        ),
      }),
    ),
    images: some(property({ ...all(text, 'uri mimeType'), bufferView })),
    samplers: some(property(all(whole, 'magFilter minFilter wrapS wrapT'))),
    textures: some(
      property(
        { sampler: indexOf('samplers'), source: indexOf('images') },
        all(record({ source: required(indexOf('images')) }), IMAGE_EXTENSIONS.join(' ')),
      ),
    ),
    materials: some(material),
    meshes: some(property({ primitives: some(primitive), weights: some(number) })),
    cameras: some(camera),
    skins: some(property({ joints: required(listOf(node)), skeleton: node, inverseBindMatrices: accessor })),
    nodes: some(
      property(
        {
          children: some(node),
          mesh: indexOf('meshes'),
          skin: indexOf('skins'),
          camera: indexOf('cameras'),
          matrix: vector(16),
          rotation: vector(4),
          ...all(vector(3), 'translation scale'),
          weights: some(number),
        },
        {
          EXT_mesh_gpu_instancing: record({ attributes: required(mapOf(accessor)) }),
          KHR_lights_punctual: record({ light: required(indexOf('extensions.KHR_lights_punctual.lights')) }),
          KHR_node_visibility: record({ visible: boolean }),
        },
      ),
    ),
    animations: some(animation),
    scenes: some(property({ nodes: some(node) })),
    scene: indexOf('scenes'),
  },
  {
    KHR_lights_punctual: record({ lights: some(light) }),
    KHR_materials_variants: record({ variants: some(property({})) }),
    KHR_xmp_json_ld: record({ packets: some(record({ '@context': record({}) })) }),
    EXT_structural_metadata: metadata,
  },
);

/** Refuses a field of the wrong type, and an index that names nothing, by its place. */
export function checkFields(json: GLTF.IGLTF, source: Source): void {
  const { asset } = (json as Partial<GLTF.IGLTF> | null) ?? {};
  if (asset?.version === undefined) throw source.error('the JSON is not glTF: it has no asset.version');
  const version =
    typeof asset.version === 'number' ? String(asset.version) : text(asset.version, 'asset.version', { json, source });
  if (!/^2(?:\.|$)/.test(version as string))
    throw source.error(`glTF version ${show(version)} is not supported, only 2`);
  asset.version = '2.0';
  file(json, '', { json, source });
}
