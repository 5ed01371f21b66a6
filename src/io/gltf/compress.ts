import { Primitive, type Accessor, type Document } from '@gltf-transform/core';
import { EXTMeshoptCompression } from '@gltf-transform/extensions';
import { MAX_COORDINATE } from '../../mesh/validate.js';
import { gatherRows } from '../geometry/rows.js';
import type { Warn, WriteOptions } from '../types.js';
import { arrayOf, countTriangles, createAccessor, createIndices, subset, type Subset } from './primitives.js';
import { roundPrimitives } from './rounding.js';

/** Whether all indices and attributes fit the positions, and are finite. A file's own primitives may never have been read. */
function isSound(primitive: Primitive): boolean {
  const count = primitive.getAttribute('POSITION')?.getCount() ?? 0;
  const indices = primitive.getIndices();
  if (primitive.getMode() !== Primitive.Mode.TRIANGLES || !indices || countTriangles(primitive) === 0) return false;
  const accessors = [primitive, ...primitive.listTargets()].flatMap((owner) => owner.listAttributes());
  const fits = (accessor: Accessor): boolean =>
    accessor.getCount() === count && (arrayOf(accessor) as Float32Array).every((x) => Math.abs(x) <= MAX_COORDINATE);
  const order = arrayOf(indices) as Uint32Array;
  return (
    order.length % 3 === 0 &&
    order.every((vertex) => vertex >>> 0 === vertex && vertex < count) &&
    accessors.every(fits)
  );
}

function usedVertices(primitive: Primitive): Subset {
  const count = (primitive.getAttribute('POSITION') as Accessor).getCount();
  return subset(Uint32Array.from(arrayOf(primitive.getIndices() as Accessor)), count);
}

/** Gives a primitive accessors of its own, with these vertices in this order. */
function repack(document: Document, primitive: Primitive, own: Subset): void {
  const old = [primitive.getIndices() as Accessor];
  primitive.setIndices(createIndices(document, own));
  for (const owner of [primitive, ...primitive.listTargets()]) {
    for (const semantic of owner.listSemantics()) {
      const accessor = owner.getAttribute(semantic) as Accessor;
      const [size, values] = [accessor.getElementSize(), arrayOf(accessor)];
      const array = new (values.constructor as Float32ArrayConstructor)(gatherRows({ size, values }, own.rows));
      owner.setAttribute(
        semantic,
        accessor
          .clone()
          .setArray(array)
          .setSparse(owner !== primitive && accessor.getSparse()),
      );
      old.push(accessor);
    }
  }
  // The root is every accessor's parent.
  for (const accessor of old) if (accessor.listParents().length === 1) accessor.dispose();
}

/** Meshopt takes no indices of one byte, and no part of a triangle. */
function widenIndices(document: Document, primitive: Primitive): void {
  const old = primitive.getIndices();
  if (!old) return;
  const given = arrayOf(old);
  const count = given.length - (primitive.getMode() === Primitive.Mode.TRIANGLES ? given.length % 3 : 0);
  // The largest value of a type means "restart".
  const restart = 256 ** old.getComponentSize() - 1;
  const indices = new Uint32Array(count).map((_, i) => (given[i] === restart ? -1 : given[i]));
  primitive.setIndices(createAccessor(document, 1, indices));
  if (old.listParents().length === 1) old.dispose();
}

async function useDraco(document: Document, primitives: readonly Primitive[], warn?: Warn): Promise<void> {
  const { DracoWriter, loadDracoEncoder } = await import('./draco-writer.js');
  for (const primitive of primitives) repack(document, primitive, usedVertices(primitive));
  const writer = document.createExtension(DracoWriter).setRequired(true);
  writer.add(await loadDracoEncoder(), primitives, roundPrimitives(primitives));
  if (writer.encoded.size > 0) return;
  writer.dispose();
  warn?.('written without Draco, which found no triangles that it can hold');
}

/** Prepares a document for a codec, and returns what glTF-Transform needs in order to write it. */
export async function compressDocument(
  document: Document,
  { compress, onWarning }: WriteOptions,
): Promise<Record<string, unknown>> {
  const meshes = document.getRoot().listMeshes();
  const others = new Set(meshes.flatMap((mesh) => mesh.listPrimitives()));
  const primitives = [...others].filter((primitive) => isSound(primitive) && others.delete(primitive));
  if (compress === 'draco') return useDraco(document, primitives, onWarning).then(() => ({}));
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  await MeshoptEncoder.ready;
  for (const primitive of primitives) {
    // The codec stores each vertex as its difference from the last, so neighbours must follow each other.
    const { indices, rows } = usedVertices(primitive);
    const [places] = MeshoptEncoder.reorderMesh(indices, true, true);
    const ordered = new Uint32Array(rows.length);
    places.forEach((place, vertex) => (ordered[place] = rows[vertex]));
    repack(document, primitive, { indices, rows: ordered });
  }
  for (const primitive of others) widenIndices(document, primitive);
  roundPrimitives(primitives);
  document.createExtension(EXTMeshoptCompression).setRequired(true);
  return { 'meshopt.encoder': MeshoptEncoder };
}
