// A table that has followed many changes equals one that is filled at once from the classification and the last pose.
import { buildSurface, schemeNames } from 'apatch';
import { controlShape } from 'apatch/shape';
import { expect, test } from 'vitest';
import { InterpolatingSurface } from '../../src/build/interpolating.js';
import { poseTable } from '../../src/build/pose.js';
import { range } from '../../src/math/lists.js';
import { createNet } from '../../src/mesh/net.js';
import { finish } from '../../src/steps.js';
import { seededRandom, torus } from '../support/fixtures.js';

function posedAfresh({ method, classification, pose, table }) {
  const copy = structuredClone(pose);
  const { topology, rules } = classification;
  const net = createNet(topology, new Float64Array(3 * topology.vertexCount));
  const fresh = { ...table, net, patches: method.scheme.allocate(topology, rules) };
  finish(poseTable(method, classification, copy, fresh, range(topology.vertexCount)));
  return new InterpolatingSurface(method, { classification, pose: copy, table: fresh });
}

const recordsOf = (surface) =>
  Array.from(surface.faceKinds, (kind, face) => {
    const record = new Float64Array(surface.stride);
    surface.expand(face, record);
    return [kind, ...record].join();
  });

const mesh = torus(20, 12, { jitter: 0.2 });

function disturb(surface, isEditable) {
  const random = seededRandom(5);
  const pick = (count) => Math.floor(random() * count);
  for (let round = 0; round < 6; round++) {
    const vertex = pick(mesh.positions.length / 3);
    const home = [0, 1, 2].map((k) => mesh.positions[3 * vertex + k]);
    surface.update({ vertices: [vertex], positions: home.map((x) => x + 0.6 * (random() - 0.5)) });
    if (round % 2) surface.update({ vertices: [vertex], positions: home });
    if (round === 3) surface.update({ vertices: [vertex], normals: home });
    if (!isEditable) continue;
    controlShape(surface).fullness(pick(surface.faceKinds.length)).set(0.5);
    controlShape(surface).tilt(vertex, 0).set(5);
    controlShape(surface).flatness(vertex).set(0.3);
  }
}

// test/subdivision has the same for surfaces whose pose is their cage.
const interpolating = schemeNames.filter((scheme) => !buildSurface(mesh, { scheme }).sampler);

test.each([...interpolating.map((scheme) => ({ scheme })), { scheme: 'a-patch', fit: 'approximate' }])(
  'the table of %j follows from the classification and the pose alone',
  (options) => {
    const surface = buildSurface(mesh, options);
    const [decided, atRest] = [structuredClone(surface.classification), recordsOf(surface)];
    disturb(surface, options.scheme.startsWith('a-patch'));
    expect(recordsOf(surface)).not.toEqual(atRest);
    expect(recordsOf(posedAfresh(surface))).toEqual(recordsOf(surface));
    expect(surface.classification).toEqual(decided);
  },
);

test('faces once bridged are remembered in the state, and nowhere else', () => {
  const surface = buildSurface(mesh, { creaseAngle: 60 });
  // A pose that crushes no face, and then one that is not quite at rest, where they would be forgotten.
  surface.update({ positions: mesh.positions.map((x) => x + 0.2 * Math.sin(4 * x)) });
  const positions = mesh.positions.map((x) => x + 1e-9 * Math.sin(x));
  surface.update({ positions });
  const atRest = recordsOf(buildSurface({ ...mesh, positions }, { creaseAngle: 60 }));
  expect(recordsOf(surface)).not.toEqual(atRest);
  surface.pose.state = {};
  expect(recordsOf(posedAfresh(surface))).toEqual(atRest);
});
