import { classify } from '../../build/classify.js';
import { InterpolatingSurface } from '../../build/interpolating.js';
import { range } from '../../math/lists.js';
import { load, scale, store, vec3 } from '../../math/vec3.js';
import { next, ownerOf } from '../../mesh/edges.js';
import { checkMesh } from '../../mesh/validate.js';
import { cubicSchema } from '../../patch/bezier/cubic.js';
import { cubic, type CubicPatches } from '../../schemes/cubic/index.js';
import { findForms } from '../../schemes/hermite/curvature.js';
import { plainCurve } from '../../schemes/hermite/curves.js';
import type { Steps } from '../../steps.js';
import type { Surface } from '../../surface/surface.js';
import { areAlike, unload } from './cargo.js';
import { cosinesOn, edgeKey, SAME_NORMAL, type Face, type Site } from './elements.js';
import type { Network } from './network.js';

/** A mesh's vertices: one for each site and each set of values that faces have there. */
function listVertices({ sheet }: Network, faces: Face[]): { sites: Site[]; values: number[][]; indices: number[] } {
  const sites: Site[] = [];
  const values: number[][] = [];
  const copies = new Map<Site, number[]>();
  const indices = faces.flatMap((face) =>
    (sheet.valuesOf?.(face.sites) ?? face.load.corners).map((own, k) => {
      const site = face.sites[k];
      const known = copies.get(site) ?? [];
      const copy = known.find((i) => areAlike(values[i], own));
      if (copy !== undefined) return copy;
      copies.set(site, [...known, sites.length]);
      values.push(own);
      return sites.push(site) - 1;
    }),
  );
  return { sites, values, indices };
}

/** The ends of the creases that their normals do not mark, being nearly the same or opposite. */
const slightCreases = (faces: Face[], indices: number[]): number[] =>
  faces.flatMap((face, f) =>
    face.edges.flatMap((edge, k) =>
      edge.isCrease &&
      edge.faces.some((other) => other !== face && cosinesOn(edge, face, other).every((x) => Math.abs(x) > SAME_NORMAL))
        ? [indices[3 * f + k], indices[3 * f + ((k + 1) % 3)]]
        : [],
    ),
  );

/** The network as a surface of the cubic scheme, with the very curves and centres that were measured. */
export function* assemble(network: Network): Steps<{ surface: Surface; levels: Uint8Array }> {
  const faces = [...network.faces].sort((a, b) => a.load.band - b.load.band);
  const { sites, values, indices } = listVertices(network, faces);
  const gather = (part: 'position' | 'normal' | 'curvature'): number[] => sites.flatMap((site) => [...site[part]]);
  const edges = slightCreases(faces, indices);
  const mesh = checkMesh({
    positions: gather('position'),
    normals: gather('normal'),
    indices,
    creases: edges.length > 0 ? { edges, sharpness: new Float64Array(edges.length / 2).fill(Infinity) } : undefined,
    ...unload(
      network.sheet.cargo,
      values,
      faces.map((face) => face.load.band),
    ),
  });
  const method = { scheme: cubic };
  const settings = { creaseAngle: 60, normalWeighting: 'angle' } as const;
  const classified = yield* classify(method, mesh, settings, { curvatures: gather('curvature') });
  const { net } = classified.table;
  const patches = classified.table.patches as CubicPatches;
  findForms(net, patches.curvature, range(net.sectorCount));
  const v = vec3();
  for (let edge = 0; edge < net.edgeCount; edge++) {
    const h = ownerOf(net, edge);
    const [a, b] = [h, next(h)].map((corner) => sites[net.cornerSources[corner]].vertex);
    const fitted = network.edges.get(edgeKey(a, b));
    // Intake makes an edge of its own only where it flips away a face with no area.
    if (!fitted) plainCurve(patches.edgeLegs, 6 * edge, net, edge);
    const isReversed = fitted?.ends[0].vertex !== a;
    fitted?.legs.forEach((leg, end) => {
      store(patches.edgeLegs, 6 * edge + 3 * (isReversed ? 1 - end : end), scale(v, leg, isReversed ? -1 : 1));
    });
  }
  net.faceSources.forEach((source, face) =>
    store(patches.faceCentres, 3 * face, load(v, faces[source].record, cubicSchema.offsets.CENTRE_POINT)),
  );
  return {
    surface: new InterpolatingSurface(method, classified),
    levels: Uint8Array.from(net.faceSources, (source) => Math.min(255, Math.ceil(faces[source].bisections / 2))),
  };
}
