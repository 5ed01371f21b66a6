import { range } from '../math/lists.js';
import type { Mesh } from '../mesh/mesh.js';
import { buildNet } from '../mesh/net.js';
import { normalWeights, type NormalWeighting } from '../mesh/normals.js';
import { checkMesh } from '../mesh/validate.js';
import { checkChoice, checkKeys, checkNumber } from '../options.js';
import type { Scheme } from '../schemes/scheme.js';
import { findSeams } from './seams.js';
import { Surface } from './surface.js';

/** The options that every scheme takes. */
export interface NetOptions {
  /** Edges whose faces turn by more degrees stay sharp. 180 turns all creases off. Default 60. */
  creaseAngle?: number;
  /** How faces are weighted in estimated normals. Default `'angle'`. */
  normalWeighting?: NormalWeighting;
}

/** `buildSurface` for a scheme in hand, which brings no other scheme into a bundle. */
export function createSurface(scheme: Scheme, mesh: Mesh, options: NetOptions): Surface {
  checkKeys(options, ['scheme', 'creaseAngle', 'normalWeighting', ...scheme.options]);
  const weightings = Object.keys(normalWeights) as NormalWeighting[];
  const settings = {
    creaseAngle: checkNumber('creaseAngle', options.creaseAngle ?? 60, 0, 180),
    normalWeighting: checkChoice('normalWeighting', options.normalWeighting ?? 'angle', weightings),
  };
  const input = checkMesh(mesh);
  const net = buildNet(input, settings);
  const patches = scheme.create(net, { ...options }, mesh);
  scheme.refresh(net, patches, range(net.vertexCount));
  const { attributes, groups } = input;
  return new Surface(scheme, { net, patches, attributes, groups, seams: findSeams(net, attributes) });
}
