// The decoders of compressed data, which load on demand. Left to themselves they would not say which data is damaged.
import { GLB_BUFFER, type GLTF, type JSONDocument } from '@gltf-transform/core';
import type { DecoderModule } from 'draco3dgltf';
import { quote, type Source } from '../source.js';
import { COMPONENT_BYTES, DRACO, MESHOPT, TYPE_SIZES } from './check.js';

interface DracoData {
  bufferView: number;
  attributes: Record<string, number>;
}

/** Draco has no float16 or float64. */
const LAST_DRACO_TYPE = 5126;

/** What is wrong with a primitive's Draco data, if anything. An attribute that it lacks would be read from stray memory. */
function findDracoFault(
  module: DecoderModule,
  { json, resources }: JSONDocument,
  primitive: GLTF.IMeshPrimitive,
  source: Source,
): string | undefined {
  const { bufferView, attributes } = primitive.extensions?.[DRACO] as DracoData;
  const { buffer, byteOffset = 0, byteLength } = json.bufferViews?.[bufferView] as GLTF.IBufferView;
  const bytes =
    resources[json.buffers?.[buffer].uri ?? GLB_BUFFER]?.subarray(byteOffset, byteOffset + byteLength) ??
    new Uint8Array();
  const [decoder, data, mesh] = [new module.Decoder(), new module.DecoderBuffer(), new module.Mesh()];
  try {
    data.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    const isMesh = decoder.GetEncodedGeometryType(data) === module.TRIANGULAR_MESH;
    if (!isMesh || !decoder.DecodeBufferToMesh(data, mesh).ok()) return `in bufferViews[${bufferView}] is damaged`;
    source.checkLimit('vertices', mesh.num_points());
    source.checkLimit('triangles', mesh.num_faces());
    for (const [semantic, id] of Object.entries(attributes)) {
      const attribute = decoder.GetAttributeByUniqueId(mesh, id);
      if ((attribute as { ptr?: number }).ptr === 0) return `has no attribute ${id} for ${quote(semantic)}`;
      const { type, componentType } = json.accessors?.[primitive.attributes[semantic]] as GLTF.IAccessor;
      if (attribute.num_components() === TYPE_SIZES.get(type) && componentType <= LAST_DRACO_TYPE) continue;
      return `has ${attribute.num_components()} numbers a vertex for ${quote(semantic)}, whose accessor is a ${type} of ${COMPONENT_BYTES[componentType]} bytes each`;
    }
    return undefined;
  } finally {
    for (const object of [mesh, data, decoder]) module.destroy(object);
  }
}

async function loadDraco(file: JSONDocument, source: Source): Promise<unknown> {
  const { forgetDracoDecoder, loadDracoDecoder } = await import('./draco.js');
  const module = await loadDracoDecoder();
  for (const [i, { primitives = [] }] of (file.json.meshes ?? []).entries()) {
    for (const [k, primitive] of primitives.entries()) {
      let fault;
      try {
        fault = primitive.extensions?.[DRACO] ? findDracoFault(module, file, primitive, source) : undefined;
      } catch (error) {
        if (!(error instanceof Error && error.name === 'RuntimeError')) throw error;
        // WebAssembly that has trapped is in no state to read another file.
        forgetDracoDecoder();
        fault = 'is damaged';
      }
      if (fault) throw source.error(`the Draco data of meshes[${i}].primitives[${k}] ${fault}`);
    }
  }
  return module;
}

async function loadMeshopt({ bufferViews = [] }: GLTF.IGLTF, source: Source): Promise<unknown> {
  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  await MeshoptDecoder.ready;
  // glTF-Transform decodes them in order.
  const views = [...bufferViews.keys()].filter((i) => bufferViews[i].extensions?.[MESHOPT]).values();
  const decodeGltfBuffer: typeof MeshoptDecoder.decodeGltfBuffer = (...given) => {
    const view = views.next().value;
    try {
      MeshoptDecoder.decodeGltfBuffer(...given);
    } catch {
      throw source.error(
        `the meshopt data of bufferViews[${view}] is damaged, or does not fit its count, stride and mode`,
      );
    }
  };
  return { ...MeshoptDecoder, decodeGltfBuffer };
}

/** As glTF-Transform's dependencies. */
export async function loadDecoders(file: JSONDocument, source: Source): Promise<Record<string, unknown>> {
  const used = file.json.extensionsUsed ?? [];
  return {
    'draco3d.decoder': used.includes(DRACO) ? await loadDraco(file, source) : undefined,
    'meshopt.decoder': used.includes(MESHOPT) ? await loadMeshopt(file.json, source) : undefined,
  };
}
