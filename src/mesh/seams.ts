// Which faces share output vertices. They do unless a crease or a jump in an attribute lies between them.
import { firstOf, orSame } from '../math/lists.js';
import { next } from './edges.js';
import { sourceTest } from './features.js';
import type { Attribute } from './mesh.js';
import type { Net } from './net.js';
import { TIP } from './normals.js';

/** The flags in the low bits of `sideStrips`. */
export const WRITES = 1;
export const REVERSED = 2;

export interface Seams {
  /** A corner vertex is an output vertex at an input vertex. Corner vertex v is vertex v's first; the others follow them all. */
  cornerVertices: Int32Array;
  /** One corner of each corner vertex. */
  vertexCorners: Int32Array;
  /**
   * A strip is the output vertices inside an edge, in its owner's direction. Strip e is edge e's first; the others
   * follow them all and copy their positions from it. Per half-edge: 4 × its strip, plus flags.
   */
  sideStrips: Int32Array;
  /** The half-edge that writes each strip. */
  stripSides: Int32Array;
}

export function findSeams(net: Net, attributes: Record<string, Attribute>): Seams {
  const { corners, cornerSources, twins } = net;
  const lists = Object.values(attributes);
  const areAlike = sourceTest(lists);
  const agree = (h: number, g: number): boolean => lists.length === 0 || areAlike(cornerSources[h], cornerSources[g]);

  const { starts, items } = net.sectorCorners;
  const cornerVertices = new Int32Array(corners.length);
  const vertexCorners = new Int32Array(corners.length);
  let cornerVertexCount = net.vertexCount;
  for (let sector = 0; sector < net.sectorCount; sector++) {
    const first = items[starts[sector]];
    const isTip = net.normalOrigins[sector] === TIP;
    for (let i = starts[sector]; i < starts[sector + 1]; i++) {
      const h = items[i];
      if (h !== first && !isTip && agree(h, items[i - 1])) cornerVertices[h] = cornerVertices[items[i - 1]];
      else if (h !== first && !isTip && agree(h, first)) cornerVertices[h] = cornerVertices[first];
      else {
        cornerVertices[h] = h === first && sector === net.vertexSectors[corners[h]] ? corners[h] : cornerVertexCount++;
        vertexCorners[cornerVertices[h]] = h;
      }
    }
  }

  const sideStrips = new Int32Array(corners.length);
  const stripSides = new Int32Array(corners.length);
  let stripCount = net.edgeCount;
  for (let h = 0; h < corners.length; h++) {
    const owner = firstOf(net.edgeSides, net.edgeOf[h]);
    const twin = twins[h];
    const direction = REVERSED * +(corners[h] !== corners[owner]);
    if (twin >= 0 && twin < h && agree(h, next(twin)) && agree(next(h), twin)) {
      sideStrips[h] = (sideStrips[twin] & ~3) | direction;
    } else {
      const strip = h === owner ? net.edgeOf[h] : stripCount++;
      sideStrips[h] = 4 * strip + direction + WRITES;
      stripSides[strip] = h;
    }
  }
  return {
    cornerVertices: orSame(cornerVertices, corners),
    vertexCorners: vertexCorners.slice(0, cornerVertexCount),
    sideStrips,
    stripSides: stripSides.slice(0, stripCount),
  };
}
