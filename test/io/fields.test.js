import { expect, test } from 'vitest';
import { slowCases } from '../support/suite.js';
import { everything, slotsOf } from './support/everything.js';
import { read, refusal } from './support/meshes.js';
import { compressedBall } from './support/scenes.js';

const whole = await everything();
const changed = (change) => {
  const json = structuredClone(whole);
  change(json);
  return JSON.stringify(json);
};
const typeOf = (value) => (Array.isArray(value) ? 'list' : typeof value);

test('the file with every field is read', async () => {
  expect((await read(JSON.stringify(whole))).indices).toHaveLength(3 * 8 * 6);
});

test.each([['two'], ...slowCases([[{ a: 1 }], [1.5], [[[0]]]])])(
  '%j in any field of another type is named by its place',
  async (wrong) => {
    const missed = [];
    for (const [i, { owner, key, place }] of slotsOf(whole).entries()) {
      const isFree = /extras|^asset(\.version)?$/.test(place) || (key === 'name' && typeof wrong === 'number');
      if (isFree || typeOf(owner[key]) === typeOf(wrong)) continue;
      const text = changed((json) => void (slotsOf(json)[i].owner[key] = wrong));
      const said = await read(text).then(({ warnings }) => warnings.join(), String);
      // A vector is named whole.
      const places = [place, place.replace(/\[\d+\]$/, ''), place.replace(/\.(@\w+)$/, '["$1"]')];
      if (!places.some((each) => said.includes(`${each} must be`))) missed.push(`${place}: ${said}`);
    }
    expect(missed).toEqual([]);
  },
);

test.each([
  [(json) => (json.meshes[0].primitives = {}), 'meshes[0].primitives must be a list, not an object'],
  [(json) => (json.meshes[0].primitives[1] = null), 'meshes[0].primitives[1] must be an object, not null'],
  [(json) => delete json.animations[0].channels[1].target, 'animations[0].channels[1].target is missing'],
  [(json) => delete json.cameras[1].orthographic, 'cameras[1].orthographic is missing'],
  [(json) => (json.animations[0].channels[0].sampler = 2), 'refers to animations[0].samplers[2], but the file has 2'],
  [(json) => (json.materials[0].normalTexture.index = 7), 'materials[0].normalTexture.index refers to textures[7]'],
  [(json) => (json.skins[0].inverseBindMatrices = 0), 'skins[0].inverseBindMatrices needs 2 of MAT4'],
  [(json) => delete json.images[1].uri, 'images[1] has neither a uri nor a bufferView'],
])('%# is refused', async (change, message) => {
  expect(await refusal(changed(change))).toContain(message);
});

test('what only describes, or is null for none, refuses no model', async () => {
  const { groups, warnings } = await read(
    changed((json) => {
      Object.assign(json.nodes[0], { name: 12, children: null, extensions: [] });
      json.accessors[0].min = 'low';
      json.textures[1] = {};
    }),
  );
  expect(groups[0].object).toBe('12');
  expect(warnings).toContain('accessors[0].min must be a list of numbers, not "low", and is left out');
  expect(warnings).toContain('left out textures[1], which has no image');
});

test.each([
  ['draco', 'DRACO', 'DRAC0', 'the Draco data of meshes[0].primitives[0] in bufferViews[0] is damaged'],
  ['draco', '"TEXCOORD_0":1}', '"TEXCOORD_0":7}', 'meshes[0].primitives[0] has no attribute 7 for "TEXCOORD_0"'],
  ['meshopt', '"ATTRIBUTES"', '"TRIANGLES" ', 'the meshopt data of bufferViews['],
])('%s data with %s changed to %s is named', async (kind, from, to, message) => {
  const text = Buffer.from(await compressedBall(kind)).toString('latin1');
  expect(await refusal(Buffer.from(text.replace(from, to), 'latin1'))).toContain(message);
});
