// Every shader of the stages, as pure functions of what it depends on.
import boundsShader from '../../../shaders/stages/bounds.wgsl?raw';
import cameraShader from '../../../shaders/stages/camera.wgsl?raw';
import common from '../../../shaders/stages/common.wgsl?raw';
import cornersShader from '../../../shaders/stages/corners.wgsl?raw';
import drawsShader from '../../../shaders/stages/draws.wgsl?raw';
import fractionalIndices from '../../../shaders/stages/fractional-indices.wgsl?raw';
import rulers from '../../../shaders/stages/fractional.wgsl?raw';
import adaptiveGrid from '../../../shaders/stages/grid-adaptive.wgsl?raw';
import uniformGrid from '../../../shaders/stages/grid-uniform.wgsl?raw';
import grid from '../../../shaders/stages/grid.wgsl?raw';
import indicesShader from '../../../shaders/stages/indices.wgsl?raw';
import members from '../../../shaders/stages/members.wgsl?raw';
import noPlacement from '../../../shaders/stages/no-placement.wgsl?raw';
import stitchShader from '../../../shaders/stages/stitch.wgsl?raw';
import triangleShader from '../../../shaders/stages/triangle.wgsl?raw';
import vertexShader from '../../../shaders/stages/vertex.wgsl?raw';
import samplesShader from '../../../shaders/stages/vertices.wgsl?raw';
import wholeFaces from '../../../shaders/stages/whole-faces.wgsl?raw';
import { recordShader, writableRecordShader } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import { preprocess } from '../../patch/shader.js';
import { curvatureShader } from '../../sample/curvature.js';
import type { Surface } from '../../surface/surface.js';
import { layoutShader, type Field } from './layout-shader.js';
import { offsetOf, type Layout } from './layout.js';
import type { BufferName } from './structs.js';

/** Invocations in a workgroup. A software adapter gives each workgroup to one thread, so small ones keep all cores busy. */
export const workgroupOf = (isParallel: boolean): number => (isParallel ? 64 : 16);

/** Invocations that share a face or a strip in the parallel layout. Most adaptive faces have few samples. */
const UNIFORM_LANES = 32;
const LANES = 8;
/** The level at which a face is tried for a camera. In the parallel layout each of its triangles has an invocation. */
export const TRIAL = 4;
/** The samples of such a trial, at most. */
export const TRIAL_COST = 13 * TRIAL * TRIAL;
/** How many faces an invocation looks through for trials in the serial layout. */
const SERIAL_FACES = 8;

// llvmpipe ends an invocation's loops after 65,535 turns in all. With a kernel's own loops a sample takes up to 30, and a
// triangle fewer. These many of them go to one team of invocations.
const SAMPLE_PORTION = 1024;
const LEAST_PORTION = 16;
const TRIANGLE_PORTION = 2048;
/** Invocations that run in step wait for each other at every change of part, and those turns count too. */
const PARTS_FACTOR = 4;
/** Curvature evaluates a kernel three more times. */
const CURVATURE_COST = 4;

/** What is settled when a mesh or a batch is made. */
export interface Style {
  layout: Layout;
  isParallel: boolean;
  /** In a batch: the shader that moves vertices by their member's matrix. */
  placement?: string;
  /** Whether indices have 16 bits. */
  isNarrow: boolean;
  extras?: ExtraShaders;
}

/** The shaders that apatch/lean does without. */
export interface ExtraShaders {
  /** In place of shaders/stages/triangle.wgsl. */
  triangleShader: string;
  /** The layout's attributes that a surface subdivides. */
  fieldsOf(surface: Surface, layout: Layout): Field[];
  /** In place of whole-faces.wgsl: for a kernel with parts, or for one with short cuts if they are wanted. */
  facesShaderOf(kernel: Kernel, cuts: boolean): string | undefined;
}

/** What is settled by a call. */
export interface Mode {
  isCamera: boolean;
  /** Whether each edge has a level of its own. */
  adaptive: boolean;
  /** Whether a level may be other than a whole number. */
  fractional: boolean;
  blended: boolean;
  /** Whether a lone mesh fills buffers of its own. Then no member is searched for, and vertices and triangles are stored whole. */
  solo: boolean;
}

/** What a pipeline is compiled from. Recipes that differ only in `source` give one pipeline. */
export interface Recipe {
  name: string;
  /** Invocations for each item in the parallel layout, and items for each invocation in the serial one. Default 1. */
  lanes?: number;
  serialItems?: number;
  /**
   * The shader's `${values}`. With `adaptive`, true or false, it is given the members and that kind of grid, and with
   * `fractional` rulers. With a `portion` it leaves the rest of a large face to a second dispatch.
   */
  values: Record<string, number | boolean>;
  /** Whatever else the source depends on. */
  variant?: string;
  entryPoint?: string;
  source: () => string;
}

/** A kernel, with the attributes that it subdivides. All faces with one key are in one dispatch. */
export interface Program {
  key: string;
  kernel: Kernel;
  fields: Field[];
}

/** One for each of the surface's kinds. */
export function programsOf(surface: Surface, { layout, extras }: Style): Program[] {
  const fields = extras?.fieldsOf(surface, layout) ?? [];
  return surface.kinds.map(({ kernel }) => ({ key: [kernel.name, kernel.schema.size, fields].join(), kernel, fields }));
}

const BUFFER = /var<(storage|uniform)(?:(, ?read)|, ?read_write)?> ?(\w+)/g;

/** A recipe's whole WGSL, and the buffers that it binds, in the order of their numbers. */
export function shaderOf(
  { values, lanes = 1, source }: Recipe,
  isParallel: boolean,
): [string, [BufferName, GPUBufferBindingType][]] {
  const { writable, adaptive, fractional } = values;
  const grids = adaptive === undefined ? '' : members + grid + (adaptive ? adaptiveGrid : uniformGrid);
  const text =
    (writable ? writableRecordShader : recordShader) + common + grids + (fractional ? rulers : '') + source();
  const buffers: [BufferName, GPUBufferBindingType][] = [];
  const code = preprocess(text, {
    portion: 1,
    ...values,
    lanes: isParallel ? lanes : 1,
    workgroup: workgroupOf(isParallel),
    parallel: isParallel,
  }).replace(BUFFER, (declaration, space: GPUBufferBindingType, isReadOnly: string | undefined, name: BufferName) => {
    return `@group(0)@binding(${buffers.push([name, isReadOnly ? 'read-only-storage' : space]) - 1})\n${declaration}`;
  });
  return [code, buffers];
}

export const hasCurvature = (layout: Layout): boolean => offsetOf(layout, 'curvature') >= 0;

/** What a sample costs, as a multiple of a plain one. */
export const costOf = (layout: Layout, { fields }: Program): number =>
  (hasCurvature(layout) ? CURVATURE_COST : 1) + fields.length;

/** A shader that writes whole vertices. */
export function writer(
  { layout, placement }: Style,
  name: string,
  shader: string,
  values: Recipe['values'],
  program?: Program,
): Recipe {
  const curvature = hasCurvature(layout);
  const patch = (): string => (program ? program.kernel.shader + (curvature ? curvatureShader : '') : '');
  return {
    name,
    values: { ...values, curvature, placed: !!placement },
    variant: layout.key + program?.key,
    source: () =>
      patch() +
      vertexShader +
      (placement ?? noPlacement) +
      shader +
      layoutShader(layout, program?.fields ?? [], !!values.solo),
  };
}

/** Only its curvature takes a kernel to a corner vertex. */
export const cornersRecipe = (style: Style, { adaptive, solo }: Mode, program: Program): Recipe =>
  writer(style, 'corners', cornersShader, { adaptive, solo }, hasCurvature(style.layout) ? program : undefined);

/** `mayCut` allows a kernel's short cuts. They triple the code that writes a vertex, so they do not pay where that is long. */
export function samplesRecipe(
  style: Style,
  { adaptive, fractional, blended, solo }: Mode,
  program: Program,
  mayCut = !hasCurvature(style.layout),
): Recipe {
  const { kernel, fields } = program;
  const turns = costOf(style.layout, program) * (kernel.hasParts ? PARTS_FACTOR : 1);
  const even = !adaptive && !fractional;
  const values = {
    adaptive,
    fractional,
    solo,
    portion: Math.max(LEAST_PORTION, Math.floor(SAMPLE_PORTION / turns)),
    fieldCount: fields.length,
    even,
    blended: blended && offsetOf(style.layout, 'normal') >= 0,
  };
  const shader = samplesShader + (style.extras?.facesShaderOf(kernel, even && mayCut) ?? wholeFaces);
  return { ...writer(style, kernel.name, shader, values, program), lanes: adaptive ? LANES : UNIFORM_LANES };
}

export const stitchRecipe = ({ layout }: Style, { adaptive }: Mode): Recipe => ({
  name: 'stitch',
  lanes: LANES,
  values: { adaptive, vertexStride: layout.stride, position: offsetOf(layout, 'position') },
  source: () => stitchShader,
});

/** One fractional level for all edges has the triangles of the next whole one. */
export const indicesRecipe = (
  { isNarrow: narrow = false, extras }: Partial<Style>,
  { adaptive = false, fractional = false, solo = true }: Partial<Mode>,
): Recipe => ({
  name: 'indices',
  lanes: LANES,
  values: { adaptive, fractional: adaptive && fractional, narrow, solo, portion: TRIANGLE_PORTION },
  source: () =>
    (solo ? triangleShader : extras!.triangleShader) + (adaptive && fractional ? fractionalIndices : indicesShader),
});

export const drawsRecipe = ({ adaptive }: Mode): Recipe => ({
  name: 'draws',
  values: { adaptive },
  source: () => drawsShader,
});

export const boundsRecipe = ({ key, kernel }: Program): Recipe => ({
  name: `${kernel.name} bounds`,
  lanes: TRIAL * TRIAL,
  serialItems: SERIAL_FACES,
  values: { adaptive: false, writable: true },
  variant: key,
  source: () => kernel.shader + boundsShader,
});

/** The entry points of shaders/stages/camera.wgsl, in order. Only fractional spacing has the last. */
const CAMERA_PASSES = ['demand', 'fit', 'measure', 'sumBlocks', 'scanBlocks', 'refit'];

export const cameraRecipes = ({ fractional }: Mode): Recipe[] =>
  CAMERA_PASSES.slice(0, fractional ? undefined : -1).map((entryPoint) => ({
    name: `camera ${entryPoint}`,
    entryPoint,
    values: { adaptive: true, fractional },
    source: () => cameraShader,
  }));

/** All that a call may run, but for the recipes of the extras. */
export const recipesOf = (style: Style, mode: Mode, programs: Program[]): Recipe[] => [
  indicesRecipe(style, mode),
  stitchRecipe(style, mode),
  ...(style.placement || mode.isCamera ? [drawsRecipe(mode)] : []),
  ...(mode.isCamera ? [...cameraRecipes(mode), ...programs.map(boundsRecipe)] : []),
  ...programs.flatMap((program) => [cornersRecipe(style, mode, program), samplesRecipe(style, mode, program)]),
];
