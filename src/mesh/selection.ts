import { faceOf } from './edges.js';
import type { Topology } from './net.js';

/** Whether a selection leaves a face out, so that it keeps its shape. */
export const isKept = ({ settings, faceSources }: Pick<Topology, 'settings' | 'faceSources'>, face: number): boolean =>
  settings.selection?.[faceSources[face]] === 0;

/** Such faces share no sector with the others. */
export const isKeptSector = (net: Topology, sector: number): boolean =>
  isKept(net, faceOf(net.sectorCorners.items[net.sectorCorners.starts[sector]]));
