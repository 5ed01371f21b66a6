import { GLB_BUFFER, ImageUtils, Logger, WebIO } from '@gltf-transform/core';
import type { Document, GLTF, JSONDocument, Texture } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { ApatchError } from '../../errors.js';
import { fetchReference } from '../references.js';
import { messageOf, quote, type Source } from '../source.js';
import { checkContent, DRACO, KHR_MESHOPT, MESHOPT } from './check.js';
import { unpack } from './container.js';
import { loadDecoders } from './decoders.js';
import { checkFields, IMAGE_EXTENSIONS } from './schema.js';
import { snapTogether } from './snap.js';

const METADATA = 'EXT_structural_metadata';
const ANIMATED_PATHS = ['translation', 'rotation', 'scale', 'weights'];

/** Used only for JSON and bytes in memory; it fetches nothing. */
export const createIo = (): WebIO =>
  new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);

/** Exporters do not always escape a percent sign. */
export function uriToPath(uri: string): string {
  try {
    return /^[a-z]+:\/\//i.test(uri) ? uri : decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

function decodeDataUri(uri: string): Uint8Array | string {
  const comma = uri.indexOf(',');
  try {
    const text = uri
      .slice(comma + 1)
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    const binary = /;base64$/i.test(uri.slice(0, comma)) ? atob(text) : text;
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes;
  } catch {
    return 'in a data URI is not valid base64';
  }
}

const isDataUri = (uri: string): boolean => /^data:/i.test(uri);

function settleExtensions(json: GLTF.IGLTF, source: Source): void {
  const rename = (names: string[] = []): string[] => names.map((name) => (name === KHR_MESHOPT ? MESHOPT : name));
  const required = (json.extensionsRequired = rename(json.extensionsRequired));
  json.extensionsUsed = [...new Set([...rename(json.extensionsUsed), ...required])];
  for (const { extensions } of [...(json.buffers ?? []), ...(json.bufferViews ?? [])]) {
    if (extensions?.[KHR_MESHOPT]) extensions[MESHOPT] = extensions[KHR_MESHOPT];
  }
  const isUsed = (name: string, items: readonly GLTF.IProperty[] = []): boolean =>
    items.some((item) => item.extensions?.[name]);
  // Undeclared compression would be read as zeros.
  if (isUsed(MESHOPT, json.bufferViews)) json.extensionsUsed.push(MESHOPT);
  const primitives = json.meshes?.flatMap((mesh) => (mesh.primitives ??= []));
  if (isUsed(DRACO, primitives)) json.extensionsUsed.push(DRACO);
  if (isUsed(METADATA, [json])) json.extensionsUsed.push(METADATA);
  for (const name of json.extensionsUsed) {
    if (ALL_EXTENSIONS.some(({ EXTENSION_NAME }) => EXTENSION_NAME === name)) continue;
    if (required.includes(name))
      throw source.error(`the file needs the extension ${quote(name)}, which is not supported`);
    source.warn(`left out the extension ${quote(name)}, which is not supported`);
  }
  // Channels that belong to an extension would be left with no target.
  for (const animation of json.animations ?? []) {
    animation.channels = animation.channels?.filter(({ target }) => ANIMATED_PATHS.includes(target.path));
  }
  json.animations = json.animations?.filter(({ channels }) => channels?.length > 0);
}

/** A texture's image may be in an extension that is not supported. Such textures get a blank one, whose index this returns. */
function fillBlankTextures(json: GLTF.IGLTF, source: Source): number | undefined {
  let blank: number | undefined;
  for (const [i, texture] of (json.textures ?? []).entries()) {
    texture.source ??= IMAGE_EXTENSIONS.map(
      (name) => (texture.extensions?.[name] as GLTF.ITexture | undefined)?.source,
    ).find(Number.isInteger);
    if (texture.source !== undefined) continue;
    source.warn(`left out textures[${i}], which has no image`);
    texture.source = blank ??= (json.images ??= []).push({ uri: '__blank' }) - 1;
  }
  return blank;
}

function dropBlankTexture(blank: Texture, source: Source): void {
  if (blank.listParents().some(({ propertyType }) => /^(?:FeatureID|PropertyTexture)/.test(propertyType))) {
    throw source.error('a texture of feature numbers or of metadata has no image');
  }
  blank.dispose();
}

/** Fetches buffers and images, and swaps their URIs for keys so that the file's text never names a property. */
async function loadResources(
  json: GLTF.IGLTF,
  binary: Uint8Array | undefined,
  source: Source,
): Promise<JSONDocument['resources']> {
  const resources: Record<string, Uint8Array> = binary ? { [GLB_BUFFER]: binary } : {};
  const files = new Map<string, Uint8Array | string>();
  const { buffers = [], images = [] } = json;
  for (const [i, item] of [...buffers, ...images].entries()) {
    const { uri } = item;
    const isFallback = (item.extensions?.[MESHOPT] as { fallback?: boolean } | undefined)?.fallback;
    if (uri === undefined || isFallback) continue;
    const file = isDataUri(uri)
      ? decodeDataUri(uri)
      : (files.get(uri) ?? (await fetchReference(uriToPath(uri), source)));
    if (!isDataUri(uri)) files.set(uri, file);
    item.uri = `__${i}`;
    if (typeof file !== 'string') resources[item.uri] = file;
    else if (i < buffers.length) throw source.error(`the buffer ${file}`);
    else source.warn(`the texture ${file}`);
  }
  return resources as JSONDocument['resources'];
}

async function readDocument(bytes: Uint8Array, source: Source): Promise<Document> {
  const { json, binary } = await unpack(bytes, source);
  checkFields(json, source);
  settleExtensions(json, source);
  const imageUris = (json.images ?? []).map(({ uri }) => uri);
  const resources = await loadResources(json, binary, source);
  const lengthOf = ({ uri }: GLTF.IBuffer, i: number): number =>
    (uri === undefined ? i === 0 && binary?.length : /^__\d+$/.test(uri) && resources[uri]?.length) || 0;
  checkContent(json, (json.buffers ?? []).map(lengthOf), source);
  const blank = fillBlankTextures(json, source);

  const io = createIo().registerDependencies(await loadDecoders({ json, resources }, source));
  const document = await io.readJSON({ json, resources });
  for (const [i, texture] of document.getRoot().listTextures().entries()) {
    const [uri, image] = [imageUris[i], texture.getImage()];
    if (uri !== undefined && !isDataUri(uri)) texture.setURI(uri);
    texture.setMimeType(
      (image && image.length >= 16 && ImageUtils.getMimeType(image)) || (json.images?.[i].mimeType ?? ''),
    );
  }
  if (blank !== undefined) dropBlankTexture(document.getRoot().listTextures()[blank], source);
  for (const [i, mesh] of document.getRoot().listMeshes().entries()) {
    const packed = mesh.listPrimitives().filter((_, k) => json.meshes?.[i].primitives[k].extensions?.[DRACO]);
    snapTogether(packed.flatMap((primitive) => primitive.getAttribute('POSITION') ?? []));
  }
  for (const node of document.getRoot().listNodes()) {
    // A matrix with a scale of zero has no rotation to recover.
    if (!node.getRotation().every(Number.isFinite)) node.setRotation([0, 0, 0, 1]);
  }
  return document;
}

/** Turns what glTF-Transform and the decoders throw at a malformed file into the library's error. */
export async function blameFile<T>(source: Source, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof ApatchError) throw cause;
    throw Object.assign(source.error(`the glTF is malformed (${messageOf(cause)})`), { cause });
  }
}

/** Reads a glTF or GLB file, decompressed. */
export const loadDocument = (bytes: Uint8Array, source: Source): Promise<Document> =>
  blameFile(source, () => readDocument(bytes, source));
