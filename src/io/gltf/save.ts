import { ImageUtils, VertexLayout, type Document, type GLTF } from '@gltf-transform/core';
import { ApatchError } from '../../errors.js';
import { latin1 } from '../bytes/encoding.js';
import { fileLimits } from '../limits.js';
import { fileSafe, storeFile, textureStore } from '../names.js';
import { formatCount, quote } from '../source.js';
import type { Warn, WriteOptions } from '../types.js';
import { DRACO, MESHOPT } from './check.js';
import { packGlb, paddingFor } from './container.js';
import { createIo, uriToPath } from './load.js';
import { reframeDocument } from './reframe.js';

/** As base64, this much still fits in one string. */
const EMBEDDED_BYTES = 380_000_000;
const CHUNK_BYTES = 1 << 22;

function checkSize(document: Document, isEmbedded: boolean): void {
  const root = document.getRoot();
  const sizes = [
    ...root.listAccessors().map((accessor) => accessor.getByteLength()),
    ...root.listTextures().map((texture) => texture.getImage()?.length ?? 0),
  ];
  const [size, limit] = [sizes.reduce((sum, bytes) => sum + bytes, 0), isEmbedded ? EMBEDDED_BYTES : fileLimits.bytes];
  if (size <= limit) return;
  const message = `the glTF would hold ${formatCount(size)} bytes, more than the limit of ${formatCount(limit)}`;
  throw new ApatchError('limit-exceeded', message + (isEmbedded ? ' for embedded data; write GLB' : ''));
}

function dataUri(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${btoa(latin1(bytes))}`;
}

/** glTF forbids NaN, with which an attribute marks a vertex that has no data. */
function zeroNoData(document: Document, warn?: Warn): void {
  const primitives = document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
  const names = new Set<string>();
  for (const owner of primitives.flatMap((primitive) => [primitive, ...primitive.listTargets()])) {
    for (const semantic of owner.listSemantics().filter((name) => name.startsWith('_'))) {
      const values: unknown = owner.getAttribute(semantic)?.getArray();
      if (!(values instanceof Float32Array && values.includes(NaN))) continue;
      for (let i = 0; i < values.length; i++) values[i] ||= 0;
      names.add(semantic);
    }
  }
  for (const name of names) warn?.(`glTF cannot hold NaN, so it is written as 0 in ${quote(name)}; PLY keeps it`);
}

/** The JSON with one buffer, and with the images left to the caller. */
async function serialise(document: Document, options: WriteOptions): Promise<{ json: GLTF.IGLTF; buffer: Uint8Array }> {
  const root = document.getRoot();
  for (const extension of root.listExtensionsUsed()) {
    if (extension.extensionName !== DRACO && extension.extensionName !== MESHOPT) continue;
    if (!options.compress)
      options.onWarning?.(`written without ${extension.extensionName}; --compress would compress it again`);
    extension.dispose();
  }
  reframeDocument(document, options);
  zeroNoData(document, options.onWarning);
  const encoders = options.compress ? await (await import('./compress.js')).compressDocument(document, options) : {};
  for (const buffer of root.listBuffers()) buffer.dispose();
  const buffer = document.createBuffer().setURI('buffer');
  for (const accessor of root.listAccessors()) accessor.setBuffer(buffer);
  for (const [i, texture] of root.listTextures().entries()) {
    // Setting a URI also sets the type, from its extension.
    const type = texture.getMimeType();
    texture.setURI(`image${i}`).setMimeType(type);
  }
  const { json, resources } = await createIo()
    .registerDependencies(encoders)
    .setVertexLayout(VertexLayout.SEPARATE)
    .writeJSON(document);
  if (!resources.buffer) throw new ApatchError('invalid-mesh', 'every number in the scene is zero');
  json.asset.generator = 'apatch';
  return { json, buffer: resources.buffer };
}

async function pack(document: Document, format: 'gltf' | 'glb', options: WriteOptions): Promise<Uint8Array[]> {
  const { writeFile, name = '' } = options;
  checkSize(document, format === 'gltf' && !writeFile);
  const textures = document.getRoot().listTextures();
  const uris = textures.map((texture) => texture.getURI());
  const { json, buffer } = await serialise(document, options);
  const { images = [], bufferViews = [], buffers: [bufferDefinition] = [] } = json;
  const binary = [buffer, paddingFor(buffer.length)];
  let byteOffset = buffer.length + binary[1].length;
  const store = textureStore(options);

  for (const [i, image] of images.entries()) {
    const bytes = textures[i].getImage();
    if (!bytes) {
      image.uri = uris[i];
    } else if (format === 'glb') {
      delete image.uri;
      image.bufferView = bufferViews.push({ buffer: 0, byteOffset, byteLength: bytes.length }) - 1;
      binary.push(bytes, paddingFor(bytes.length));
      byteOffset += bytes.length + (-bytes.length & 3);
    } else if (writeFile) {
      const extension = ImageUtils.mimeTypeToExtension(image.mimeType ?? '');
      const path = uris[i] ? uriToPath(uris[i]) : `texture${i}.${extension}`;
      image.uri = encodeURIComponent(await store({ path, bytes }));
    } else {
      image.uri = dataUri(image.mimeType ?? 'application/octet-stream', bytes);
    }
  }
  if (format === 'glb') {
    // Meshopt declares a second buffer, which holds nothing.
    json.buffers = [{ byteLength: byteOffset }, ...(json.buffers ?? []).slice(1)];
    return packGlb(json, binary);
  }
  bufferDefinition.uri = writeFile
    ? encodeURIComponent(await storeFile(writeFile, `${fileSafe(name)}.bin`, buffer))
    : dataUri('application/octet-stream', buffer);
  return [new TextEncoder().encode(`${JSON.stringify(json, undefined, 2)}\n`)];
}

/** Writes a document, which it uses up. A `.gltf` file embeds its data unless `writeFile` can store it beside it. */
export async function* streamDocument(document: Document, options: WriteOptions): AsyncGenerator<Uint8Array, void> {
  const pieces = await pack(document, options.format === 'gltf' ? 'gltf' : 'glb', options);
  const total = pieces.reduce((sum, piece) => sum + piece.length, 0);
  let done = 0;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) {
      const chunk = piece.subarray(at, at + CHUNK_BYTES);
      yield chunk;
      options.onProgress?.((done += chunk.length) / total);
    }
  }
}
