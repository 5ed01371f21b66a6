// Creases and normals for what is neither machined nor an isosurface: figures, scans and game models.
import type { Net } from '../../mesh/net.js';
import type { Steps } from '../../steps.js';
import type { Machining } from '../machined/index.js';
import { findBases, levelSector } from './bases.js';
import { favourLargeFaces } from './brinks.js';
import type { FigureFindings } from './findings.js';
import type { Hinges } from './hinges.js';
import { judgeLines } from './lines.js';
import { followPanels, judgePanels } from './panels.js';
import { roundingOf } from './planes.js';

export type { FigureFindings };
export { openFins } from './fins.js';
export { untwist } from './twists.js';
export { usableNormals } from './shading.js';

/** Gives verdicts on the edges that have none and need one. It may drop given normals on the rim of a base or a panel. */
export function* judgeFigure(
  hinges: Hinges,
  verdicts: Uint8Array,
  machining?: Machining,
): Steps<FigureFindings | undefined> {
  if (machining && !machining.isMachined.includes(0) && !machining.faceRegions.includes(-1)) return undefined;
  const subject = hinges.mesh;
  const isOpen = (face: number): boolean =>
    !machining || (!machining.isMachined[face] && machining.faceRegions[face] < 0);
  const findings: FigureFindings = { bases: [], tolerance: roundingOf(subject), overriddenNormals: 0 };
  yield 0.25;
  findBases(hinges, isOpen, verdicts, findings);
  yield 0.5;
  findings.brinks = judgeLines(hinges, verdicts);
  yield 0.75;
  if (subject.normals) judgePanels(hinges, isOpen, verdicts, findings);
  return findings;
}

export function correctFigure(net: Net, findings: FigureFindings, sectors: Int32Array): void {
  const { faceBases, leadingCorners, brinks } = findings;
  const { starts, items } = net.sectorCorners;
  for (let i = 0; brinks && net.settings.normalWeighting === 'angle' && i < sectors.length; i++) {
    if (brinks[net.corners[items[starts[sectors[i]]]]]) favourLargeFaces(net, sectors[i]);
  }
  if (leadingCorners) for (const sector of sectors) followPanels(net, leadingCorners, sector);
  if (faceBases) for (const sector of sectors) levelSector(net, findings, sector);
}

export const countOverridden = (_net: Net, findings?: FigureFindings): number => findings?.overriddenNormals ?? 0;
