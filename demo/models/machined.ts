// Parts in millimetres, as a CAD program would export them: coarse STL files with z up.
import { writeMesh } from 'apatch/io';
import type { Manifold, ManifoldToplevel, Vec2 } from 'manifold-3d';
import { outlineOf, turned, turnedParts, type Corner } from '../../bench/models/parts.js';
import { loadManifold } from '../../bench/support/peers.js';
import type { Model } from './catalogue.js';

type Kit = ManifoldToplevel['Manifold'];

const outline = (corners: Corner[]): Vec2[][] => [outlineOf(corners, 4) as Vec2[]];

/** A hole along z, countersunk at the height `top`. */
// prettier-ignore
const screwHole = (kit: Kit, radius: number, top: number): Manifold =>
  kit.revolve(outline([[0, -1], [radius, -1], [radius, top - 1.5], [radius + 2.5, top + 1], [0, top + 1]]), 10);

function flange(kit: Kit): Manifold {
  // prettier-ignore
  const body = kit.revolve(outline([[9, 0], [36, 0], [36, 8, 2], [15, 8, 4], [15, 24], [13.5, 25.5], [10.5, 25.5], [9, 24]]), 14);
  const holes = [0, 1, 2, 3, 4].map((i) =>
    screwHole(kit, 2.5, 8)
      .translate(26.5, 0, 0)
      .rotate(0, 0, 72 * i),
  );
  return body.subtract(kit.union(holes));
}

function bracket(kit: Kit): Manifold {
  // prettier-ignore
  const side = outline([[0, 0], [50, 0], [50, 6], [6, 6, 6], [6, 40], [0, 40]]);
  const body = kit.extrude(side, 36).rotate(90, 0, 0).translate(0, 18, 0);
  const bore = kit.cylinder(10, 8, 8, 12).rotate(0, 90, 0).translate(-2, 0, 26);
  return body.subtract(kit.union([bore, ...[-9, 9].map((y) => screwHole(kit, 3, 6).translate(36, y, 0))]));
}

function ballStud(kit: Kit): Manifold {
  const ball = [0, 1, 2, 3, 4, 5].map((i): Corner => {
    const turn = (Math.PI / 6) * (5 - i);
    return [8 * Math.sin(turn), 32 + 8 * Math.cos(turn)];
  });
  const stud = kit.revolve(outline([[0, 0], [4, 0], [5, 1], [5, 14], [6, 14], [6, 18], ...ball]), 12);
  return stud.add(kit.cylinder(6, 10, 10, 6).translate(0, 0, 13));
}

const stl = async (name: string, mesh: Parameters<typeof writeMesh>[0]): Promise<File> =>
  new File([await writeMesh(mesh, { format: 'stl' })], `${name}.stl`);

const solid = (name: string, make: (kit: Kit) => Manifold) => async (): Promise<File> => {
  const { vertProperties, triVerts } = make((await loadManifold()).Manifold).getMesh();
  return stl(name, { positions: vertProperties, indices: triVerts });
};

export const parts = {
  flange: { label: 'Flange', load: solid('flange', flange), up: 'z', pitch: 0.6 },
  bracket: { label: 'Bracket', load: solid('bracket', bracket), up: 'z', yaw: 0.9, pitch: 0.5 },
  stud: { label: 'Ball stud', load: solid('stud', ballStud), up: 'z' },
  shaft: { label: 'Shaft', load: () => stl('shaft', turned(turnedParts['shouldered shaft'], 12)), up: 'z' },
} satisfies Record<string, Model>;
