import type { Sink, Writing } from '../bytes/sink.js';
import { numberRows } from '../geometry/rows.js';
import { firstCorner, sizeOf, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { WriteOptions } from '../types.js';

/** Channel `channel` of a colour from 0 to 255. Colours without alpha are opaque. */
export function colorByte({ size, values }: Outgoing['positions'], vertex: number, channel: number): number {
  return channel < size ? Math.round(255 * Math.min(Math.max(values[size * vertex + channel], 0), 1)) : 255;
}

/** Only OFF and COFF: few programs read the variants with normals or texture coordinates. */
export function* writeOff(mesh: Outgoing, out: Sink, options: WriteOptions): Writing {
  warnOfLosses(mesh, 'OFF', ['color'], options);
  const { positions, indices, faceCount } = mesh;
  const color = mesh.attributes.get('color');
  const hasSeams = mesh.normals || mesh.attributes.size > (color ? 1 : 0);
  const points = hasSeams ? numberRows(color ? [positions, color] : [positions]) : undefined;
  const pointCount = points?.firstRows.length ?? mesh.vertexCount;
  out.total = pointCount + faceCount;
  out.ascii(`${color ? 'COFF' : 'OFF'}\n${pointCount} ${faceCount} 0\n`);
  yield* out.records(0, pointCount, (point) => {
    const vertex = points?.firstRows[point] ?? point;
    out.row(positions.values, 3, vertex);
    for (let channel = 0; color && channel < 4; channel++) {
      out.ascii(' ');
      out.integer(colorByte(color, vertex, channel));
    }
    out.ascii('\n');
  });
  yield* out.records(0, faceCount, (face) => {
    out.integer(sizeOf(mesh, face));
    for (let corner = firstCorner(mesh, face), end = firstCorner(mesh, face + 1); corner < end; corner++) {
      out.ascii(' ');
      out.integer(points?.numbers[indices[corner]] ?? indices[corner]);
    }
    out.ascii('\n');
  });
}
