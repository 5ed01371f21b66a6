// Which surfaces the kernels of shaders/pose can make.
import { InterpolatingSurface } from '../build/interpolating.js';
import { poseTable } from '../build/pose.js';
import { range } from '../math/lists.js';
import { finish } from '../steps.js';
import type { Surface } from '../surface/surface.js';
import { findingsOf } from '../survey/findings.js';

const SCHEMES = ['catmull-clark', 'loop', 'pn', 'gregory', 'herron', 'nielson'];

/** What keeps a surface from being posed on the GPU, if anything does. */
export function obstacleOf(surface: Surface): string | undefined {
  if (!SCHEMES.includes(surface.schemeName)) return `the scheme ${surface.schemeName}, and not ${SCHEMES.join(', ')}`;
  if (!(surface instanceof InterpolatingSurface)) return undefined;
  if (surface.method.fit) return "the fit 'approximate'";
  if (surface.borders) return "the boundary 'shared'";
  if (surface.table.net.settings.selection) return 'a selection';
  return 'curvature' in surface.table.patches && surface.table.patches.curvature
    ? "the boundaries 'hermite'"
    : undefined;
}

/**
 * Makes the regions of a machined part free-form. Each would have to be fitted anew in every pose, which a kernel cannot
 * do, and its normals would jump whenever it stopped being a cylinder or a plane.
 */
export function dropRegions(surface: Surface): void {
  const { net } = surface.table;
  if (!(surface instanceof InterpolatingSurface) || !findingsOf(net).machining) return;
  net.findings = { ...net.findings, machining: undefined };
  net.posedFindings = undefined;
  const { method, classification, pose, table } = surface;
  surface.markChanged(finish(poseTable(method, classification, pose, table, range(net.vertexCount))));
}
