/*! The encoder is Google's Draco, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
// glTF-Transform's own writer gives each primitive a grid of its own, which parts those that met.
import { Extension, PropertyType, type Accessor, type Primitive, type WriterContext } from '@gltf-transform/core';
import type { EncoderModule, ExpertEncoder } from 'draco3dgltf';
import createEncoderModule from 'draco3dgltf/draco_encoder_gltf_nodejs.js';
import { ApatchError } from '../../errors.js';
import { DRACO } from './check.js';
import { encoderUrl } from './draco-encoder-wasm.js';
import { startDraco } from './draco-start.js';
import type { Grid, Rounding } from './rounding.js';

/** Draco rounds in float32, which counts more steps than this inexactly. */
const MOST_BITS = 23;
/** For each of a normal's two octahedral coordinates. */
const NORMAL_BITS = 11;
/** From 0, the smallest file, to 10. */
const SPEED = 5;
const ADDERS = {
  5120: 'AddInt8Attribute',
  5121: 'AddUInt8Attribute',
  5122: 'AddInt16Attribute',
  5123: 'AddUInt16Attribute',
  5125: 'AddUInt32Attribute',
  5126: 'AddFloatAttribute',
} as const;

interface Encoded {
  data: Uint8Array<ArrayBuffer>;
  attributes: Record<string, number>;
  vertexCount: number;
  indexCount: number;
}

export const loadDracoEncoder = (): Promise<EncoderModule> => startDraco(createEncoderModule, encoderUrl());

function kindOf(module: EncoderModule, semantic: string): number {
  if (semantic === 'POSITION' || semantic === 'NORMAL') return module[semantic];
  return semantic.startsWith('TEXCOORD_')
    ? module.TEX_COORD
    : semantic.startsWith('COLOR_')
      ? module.COLOR
      : module.GENERIC;
}

/** Draco passes a grid's origin and range as text, with six decimals. */
const floorToText = (value: number): number => Math.floor(value * 1e6) / 1e6;

/** Gives Draco the grid on which the values lie already, or one that is a little finer. */
function setGrid(encoder: ExpertEncoder, id: number, accessor: Accessor, { step, bounds }: Grid): void {
  const { min, max } = bounds ?? { min: accessor.getMin([]), max: accessor.getMax([]) };
  const origin = Array.from(min, floorToText);
  const span = Math.max(step, ...origin.map((x, k) => max[k] - x));
  for (let bits = 1; bits <= MOST_BITS; bits++) {
    const range = floorToText(step * (2 ** bits - 1));
    if (range >= span)
      return encoder.SetAttributeExplicitQuantization(
        id,
        bits,
        origin.length,
        origin as [number, number, number],
        range,
      );
  }
}

/** Undefined if Draco cannot hold the primitive, as when it has no area. */
function encode(module: EncoderModule, primitive: Primitive, rounding: Rounding): Encoded | undefined {
  if (!primitive.listAttributes().every((accessor) => accessor.getComponentType() in ADDERS)) return undefined;
  const [builder, mesh, buffer] = [new module.MeshBuilder(), new module.Mesh(), new module.DracoInt8Array()];
  const encoder = new module.ExpertEncoder(mesh);
  const attributes: Record<string, number> = {};
  for (const semantic of primitive.listSemantics()) {
    const accessor = primitive.getAttribute(semantic) as Accessor;
    const add = ADDERS[accessor.getComponentType() as keyof typeof ADDERS];
    const shape = [accessor.getCount(), accessor.getElementSize()] as const;
    const id = (attributes[semantic] = builder[add](
      mesh,
      kindOf(module, semantic),
      ...shape,
      accessor.getArray() as never,
    ));
    const grid = rounding.get(accessor);
    if (grid && semantic === 'NORMAL') encoder.SetAttributeQuantization(id, NORMAL_BITS);
    else if (grid) setGrid(encoder, id, accessor, grid);
  }
  const indices = primitive.getIndices() as Accessor;
  builder.AddFacesToMesh(mesh, indices.getCount() / 3, indices.getArray() as Uint32Array);
  // Morph targets stay outside, and need the vertices in their order.
  const keepsOrder = primitive.listTargets().length > 0;
  encoder.SetEncodingMethod(keepsOrder ? module.MESH_SEQUENTIAL_ENCODING : module.MESH_EDGEBREAKER_ENCODING);
  encoder.SetSpeedOptions(SPEED, SPEED);
  encoder.SetTrackEncodedProperties(true);
  const data = new Uint8Array(Math.max(encoder.EncodeToDracoBuffer(!keepsOrder, buffer), 0));
  for (let i = 0; i < data.length; i++) data[i] = buffer.GetValue(i);
  const [vertexCount, indexCount] = [encoder.GetNumberOfEncodedPoints(), 3 * encoder.GetNumberOfEncodedFaces()];
  for (const object of [buffer, encoder, mesh, builder]) module.destroy(object);
  return data.length > 0 && indexCount > 0 ? { data, attributes, vertexCount, indexCount } : undefined;
}

export class DracoWriter extends Extension {
  static override readonly EXTENSION_NAME = DRACO;
  override readonly extensionName = DRACO;
  override readonly prewriteTypes = [PropertyType.ACCESSOR];
  readonly encoded = new Map<Primitive, Encoded>();

  /** The primitives must be indexed triangles that share no accessor. */
  add(module: EncoderModule, primitives: readonly Primitive[], rounding: Rounding): void {
    for (const primitive of primitives) {
      try {
        const encoded = encode(module, primitive, rounding);
        if (encoded) this.encoded.set(primitive, encoded);
      } catch (cause) {
        const message = "the mesh is too large for Draco's 2 GiB of memory; use meshopt, or fewer triangles";
        throw Object.assign(new ApatchError('limit-exceeded', message), { cause });
      }
    }
  }

  override read(): this {
    return this;
  }

  /** An accessor that is declared here gets no data of its own. */
  override prewrite(context: WriterContext): this {
    const definitions = context.jsonDoc.json.accessors ?? [];
    for (const [primitive, { vertexCount, indexCount }] of this.encoded) {
      const declare = (accessor: Accessor, changes: object): void =>
        void context.accessorIndexMap.set(
          accessor,
          definitions.push({ ...context.createAccessorDef(accessor), ...changes }) - 1,
        );
      // Draco may split vertices.
      declare(primitive.getIndices() as Accessor, {
        count: indexCount,
        componentType: vertexCount > 65535 ? 5125 : 5123,
      });
      for (const accessor of primitive.listAttributes()) declare(accessor, { count: vertexCount });
    }
    const [buffer] = this.document.getRoot().listBuffers();
    const views = [...this.encoded.values()].map(({ data }) => data);
    context.otherBufferViews.set(buffer, [...(context.otherBufferViews.get(buffer) ?? []), ...views]);
    return this;
  }

  override write(context: WriterContext): this {
    for (const [mesh, i] of context.meshIndexMap) {
      mesh.listPrimitives().forEach((primitive, k) => {
        const [encoded, definition] = [this.encoded.get(primitive), context.jsonDoc.json.meshes?.[i].primitives[k]];
        if (!encoded || !definition) return;
        const bufferView = context.otherBufferViewsIndexMap.get(encoded.data);
        definition.extensions = { ...definition.extensions, [DRACO]: { bufferView, attributes: encoded.attributes } };
      });
    }
    return this;
  }
}
