import {
  ImageUtils,
  type Document,
  type Material as GltfMaterial,
  type Texture as GltfTexture,
  TextureInfo,
} from '@gltf-transform/core';
import type { Transform } from '@gltf-transform/extensions';
import { parseDecimal } from '../bytes/decimal.js';
import { imageType } from '../names.js';
import { baseName } from '../references.js';
import { quote } from '../source.js';
import type { Material, Texture, Warn } from '../types.js';
import { clamp } from './conform.js';
import { uriToPath } from './load.js';

/** The texture slots that both vocabularies have. */
const SLOTS = [
  { keyword: 'map_Kd', noun: 'colour maps', get: 'getBaseColorTexture', set: 'setBaseColorTexture' },
  { keyword: 'map_Ke', noun: 'emissive maps', get: 'getEmissiveTexture', set: 'setEmissiveTexture' },
  { keyword: 'norm', noun: 'normal maps', get: 'getNormalTexture', set: 'setNormalTexture' },
] as const;

/** How a texture is looked up. */
interface Lookup {
  set: number;
  transform?: { offset: number[]; scale: number[]; angle: number };
}

function lookupOf(info?: TextureInfo | null): Lookup {
  const given = info?.getExtension<Transform>('KHR_texture_transform');
  const set = given?.getTexCoord() ?? info?.getTexCoord() ?? 0;
  const transform = given && { offset: given.getOffset(), scale: given.getScale(), angle: given.getRotation() };
  const isIdentity = !transform || String([transform.offset, transform.scale, transform.angle]) === '0,0,1,1,0';
  return isIdentity ? { set } : { set, transform };
}

/** A flat mesh has one set of coordinates for all its textures: that of the first slot in use. */
export const mainLookup = (material: GltfMaterial | null): Lookup =>
  lookupOf(SLOTS.map(({ get }) => material?.[`${get}Info`]()).find(Boolean));

function* listLosses(material: GltfMaterial): Generator<string> {
  const main = mainLookup(material);
  for (const { noun, get } of SLOTS) {
    const info = material[`${get}Info`]();
    if (!info) continue;
    const { set, transform } = lookupOf(info);
    if (set !== main.set) yield `a separate UV set for ${noun}`;
    if (JSON.stringify(transform) !== JSON.stringify(main.transform)) yield `a separate UV transform for ${noun}`;
    if ([info.getWrapS(), info.getWrapT()].some((mode) => mode !== TextureInfo.WrapMode.REPEAT))
      yield 'clamped or mirrored textures';
  }
  if (material.getNormalTexture() && material.getNormalScale() !== 1) yield 'the strength of normal maps';
  if (material.getMetallicRoughnessTexture()) yield 'metallic-roughness textures';
  if (material.getOcclusionTexture()) yield 'occlusion textures';
  if (material.getAlphaMode() === 'MASK') yield 'the alpha mode MASK';
  // MTL blends only where the material's own alpha is below 1.
  if (material.getAlphaMode() === 'BLEND' && material.getAlpha() === 1) yield 'the alpha mode BLEND';
  if (material.getDoubleSided()) yield 'doubleSided materials';
  for (const { extensionName } of material.listExtensions()) yield extensionName;
}

function toTexture(texture: GltfTexture, fallbackName: string): Texture {
  const extension = ImageUtils.mimeTypeToExtension(texture.getMimeType());
  const path = uriToPath(texture.getURI()) || `${texture.getName() || fallbackName}.${extension}`;
  return { path, bytes: texture.getImage() ?? undefined };
}

/** A glTF material in MTL's words. `losses` gains what those have no word for. */
export function fromGltfMaterial(material: GltfMaterial, name: string, losses: Set<string>): Material {
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  const roughness = material.getRoughnessFactor();
  const properties: Record<string, string> = {
    Kd: `${red} ${green} ${blue}`,
    Ke: material.getEmissiveFactor().join(' '),
    // Blender's relation between the exponent and roughness.
    Ns: String(Math.round(1000 * (1 - roughness) ** 2)),
    d: String(material.getAlphaMode() === 'OPAQUE' ? 1 : alpha),
    Pr: String(roughness),
    Pm: String(material.getMetallicFactor()),
  };
  const textures: Record<string, Texture> = {};
  for (const { keyword, get } of SLOTS) {
    const texture = material[get]();
    if (texture) textures[keyword] = toTexture(texture, name);
  }
  for (const loss of listLosses(material)) losses.add(loss);
  return { name, properties, textures };
}

function setFactors(target: GltfMaterial, { properties = {}, textures = {} }: Material, warn: Warn): void {
  const numbers = (keyword: string): number[] =>
    String(properties[keyword])
      .split(/\s+/)
      .map((word) => parseDecimal(word) ?? NaN)
      .filter(Number.isFinite);
  const color = (keyword: string, fallback: number): [number, number, number] => {
    const [red = fallback, green = red, blue = red] = numbers(keyword).map(clamp);
    return [red, green, blue];
  };
  const alpha = clamp(numbers('d')[0] ?? 1 - (numbers('Tr')[0] ?? 0));
  target
    .setBaseColorFactor([...color('Kd', 1), alpha])
    .setAlphaMode(alpha < 1 || textures.map_d ? 'BLEND' : 'OPAQUE')
    .setEmissiveFactor(color('Ke', textures.map_Ke ? 1 : 0))
    .setMetallicFactor(clamp(numbers('Pm')[0] ?? 0))
    .setRoughnessFactor(clamp(numbers('Pr')[0] ?? 1 - Math.sqrt(clamp((numbers('Ns')[0] ?? 0) / 1000))));
  if (color('Ks', 0).some((value) => value > 0)) warn('glTF cannot hold specular colours (Ks)');
}

/** Returns a function that makes the glTF material for an MTL one. Materials share the images that they have in common. */
export function materialMaker(document: Document, hasUvs: boolean, warn: Warn): (material: Material) => GltfMaterial {
  const images = new Map<Uint8Array, GltfTexture>();
  return (material) => {
    const target = document.createMaterial(material.name);
    setFactors(target, material, warn);
    for (const [keyword, { path, bytes, options }] of Object.entries(material.textures ?? {})) {
      const slot = SLOTS.find((slot) => slot.keyword === keyword);
      const type = bytes && imageType(bytes);
      if (!slot || !bytes || !type || !hasUvs) {
        const reason = !slot
          ? `glTF has no ${keyword}`
          : !bytes
            ? 'it was not read'
            : !type
              ? 'it is neither PNG nor JPEG'
              : 'the mesh has no texture coordinates';
        warn(`left out the texture ${quote(path)}: ${reason}`);
        continue;
      }
      if (options) warn(`left out the options ${quote(options)} of the texture ${quote(path)}`);
      const texture = images.get(bytes) ?? document.createTexture().setImage(bytes);
      images.set(bytes, texture.setURI(encodeURIComponent(baseName(path))).setMimeType(`image/${type}`));
      target[slot.set](texture);
    }
    return target;
  };
}
