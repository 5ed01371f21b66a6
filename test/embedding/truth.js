// Brute-force queries on a triangle mesh, with none of the library's code.

/** Calls `visit` with the corners of each triangle, measured from `point`. */
function forEachTriangle({ positions: p, indices }, [x, y, z], visit) {
  for (let i = 0; i < indices.length; i += 3) {
    const a = 3 * indices[i];
    const b = 3 * indices[i + 1];
    const c = 3 * indices[i + 2];
    // prettier-ignore
    visit(p[a] - x, p[a + 1] - y, p[a + 2] - z, p[b] - x, p[b + 1] - y, p[b + 2] - z, p[c] - x, p[c + 1] - y, p[c + 2] - z);
  }
}

/** The sum of solid angles over 4π (Van Oosterom and Strackee, "The Solid Angle of a Plane Triangle"). */
export function windingNumber(mesh, point) {
  let total = 0;
  forEachTriangle(mesh, point, (ax, ay, az, bx, by, bz, cx, cy, cz) => {
    const a = Math.sqrt(ax * ax + ay * ay + az * az);
    const b = Math.sqrt(bx * bx + by * by + bz * bz);
    const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
    const volume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
    const ab = ax * bx + ay * by + az * bz;
    const bc = bx * cx + by * cy + bz * cz;
    const ca = cx * ax + cy * ay + cz * az;
    total += Math.atan2(volume, a * b * c + ab * c + bc * a + ca * b);
  });
  return Math.round(total / (2 * Math.PI));
}

export function nearestVertexDistance({ positions: p }, [x, y, z]) {
  let least = Infinity;
  for (let i = 0; i < p.length; i += 3)
    least = Math.min(least, (p[i] - x) ** 2 + (p[i + 1] - y) ** 2 + (p[i + 2] - z) ** 2);
  return Math.sqrt(least);
}

export function randomDirection(random) {
  const [z, turn] = [2 * random() - 1, 2 * Math.PI * random()];
  const radius = Math.sqrt(1 - z * z);
  return [radius * Math.cos(turn), radius * Math.sin(turn), z];
}

export const along = (origin, direction, distance) => origin.map((x, k) => x + distance * direction[k]);

export const vectorAt = (values, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]];
