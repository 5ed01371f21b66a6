import { beforeAll, expect, test } from 'vitest';
import { objOf } from '../io/support/polygons.js';
import { cube } from '../support/quad-cages.js';
import { buildCli, workspace } from './support.js';

beforeAll(buildCli);

test("an OBJ file's creases reach the surface", async () => {
  const { run } = workspace({ 'in.obj': `${objOf(cube())}\nt crease 5/1/0 4 5 7 6 4 2\n` });
  const { stdout } = await run('smooth in.obj -o out.obj --crease-angle 180 --backend cpu --json');
  expect(stdout).toMatch(/"creaseEdges": ?4\b/);
});
