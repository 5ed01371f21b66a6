// The direction in which a border that tiles share moves. It may depend only on what every tile there knows.
import { ApatchError } from '../../errors.js';
import { argMax } from '../../math/lists.js';
import { addScaled, load, normalize, vec3, type Vec3 } from '../../math/vec3.js';
import { comparePlaces } from '../../mesh/border.js';
import type { Net } from '../../mesh/net.js';
import { cornersAt } from './chart.js';

/** The axis that a tile of terrain stands up along. */
function upOf({ faceNormals, faceAreas, faceCount }: Net): Vec3 {
  const [sum, normal, up] = [vec3(), vec3(), vec3()];
  for (let face = 0; face < faceCount; face++)
    addScaled(sum, sum, load(normal, faceNormals, 3 * face), faceAreas[face]);
  const axis = argMax(sum.map(Math.abs));
  up[axis] = Math.sign(sum[axis]);
  for (let face = 0; face < faceCount; face++) {
    if (up[axis] * faceNormals[3 * face + axis] >= 0 && up[axis]) continue;
    const reason = 'a tile that is no height field cannot tell which way its neighbours move their common border';
    throw new ApatchError('invalid-option', `${reason}: to displace tiles, give them the same normals there`);
  }
  return up;
}

/** Makes a function that gives a vertex's direction: the normal that it was given, or else straight up. */
export function borderDirections(net: Net): (vertex: number) => Vec3 {
  const { sourceNormals, cornerSources } = net;
  let up: Vec3 | undefined;
  return (vertex) => {
    const direction = vec3();
    if (sourceNormals) {
      // On a crease there are several.
      const sources = cornersAt(net, vertex).map((h) => cornerSources[h]);
      load(direction, sourceNormals, 3 * sources.sort((a, b) => comparePlaces(sourceNormals, a, b))[0]);
    }
    return normalize(direction) > 0 ? direction : (up ??= upOf(net));
  };
}
