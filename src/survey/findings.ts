import type { Topology } from '../mesh/net.js';
import type { FigureFindings } from './figure/index.js';
import type { Machining } from './machined/index.js';
import type { NoiseFindings } from './noise/index.js';

/** What the survey found at rest. It is there only with creases by evidence. */
export interface Findings {
  machining?: Machining;
  figure?: FigureFindings;
  noise?: NoiseFindings;
}

const NOTHING: Findings = {};

export const findingsOf = ({ findings }: Topology): Findings => findings ?? NOTHING;
