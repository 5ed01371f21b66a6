// Debian's meshio, an independent reader of the .vtu files that the tests write. As root, `node scripts/meshio.js` installs it.
import { spawnSync } from 'node:child_process';
import { canInstall, installSystemPackages } from './debian.js';
import { isMain } from './run.js';

/** A Python that has meshio, or undefined. Debian's packages are only for its own, which need not be first on the path. */
export const findMeshio = () =>
  ['/usr/bin/python3', 'python3'].find(
    (python) =>
      spawnSync(python, ['-c', 'import importlib.util as u, sys; sys.exit(not u.find_spec("meshio"))']).status === 0,
  );

if (isMain(import.meta.url)) {
  if (!findMeshio() && canInstall()) {
    console.error('Installing meshio to read .vtu files with…');
    installSystemPackages(['python3-meshio']);
  }
  if (!findMeshio()) console.log("The test that opens a .vtu file will be skipped: it needs Debian's python3-meshio.");
}
