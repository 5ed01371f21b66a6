// The shaders of displacement. Most are those of the plain stages, with more behind them.
import bordersShader from '../../../../../shaders/displace/displace-borders.wgsl?raw';
import chartShader from '../../../../../shaders/displace/displace-chart.wgsl?raw';
import cornersShader from '../../../../../shaders/displace/displace-corners.wgsl?raw';
import demandShader from '../../../../../shaders/displace/displace-demand.wgsl?raw';
import faceShader from '../../../../../shaders/displace/displace-face.wgsl?raw';
import heightsShader from '../../../../../shaders/displace/displace-heights.wgsl?raw';
import jointsShader from '../../../../../shaders/displace/displace-joints.wgsl?raw';
import pyramidShader from '../../../../../shaders/displace/displace-pyramid.wgsl?raw';
import { isTangent } from '../../../../mesh/mesh.js';
import { derivativesShader } from '../../../../patch/derivatives.js';
import { preprocess } from '../../../../patch/shader.js';
import { LINEAR_UVS, SHARED, SLIDES } from '../../../../sample/displace/chart.js';
import { MIP_COUNT } from '../../../../sample/displace/detail.js';
import { LEAST_AREA, LEAST_STEP, WEIGHT_STEP } from '../../../../sample/displace/heights.js';
import { MITRE_DAMPING, MITRE_LIMIT, MITRE_STEPS, SLIDE_REACH } from '../../../../sample/displace/joints.js';
import { CLAMP, REPEAT, TEXEL_SHARE } from '../../../../sample/displace/pyramid.js';
import { offsetOf, partsOf } from '../../layout.js';
import { FINE_STEPS, STEPS_TO_HALVE } from '../../lowering.js';
import {
  cameraRecipes,
  samplesRecipe,
  writer,
  type Mode,
  type Program,
  type Recipe,
  type Style,
} from '../../recipes.js';
import { bordersRecipe } from '../borders.js';
import { functionsShader } from './functions.js';
import { JOIN_BITS, schemasShader } from './schemas.js';

/** What a displaced sample costs, as a multiple of a plain one: four of the kernel, and five heights. */
export const DISPLACED_COST = 8;

/** Resolves the numbers that never change. */
export const withConstants = (shader: string, more = {}): string =>
  preprocess(shader, {
    repeat: REPEAT,
    clamp: CLAMP,
    texelShare: TEXEL_SHARE,
    slides: SLIDES,
    shared: SHARED,
    joinBits: JOIN_BITS,
    linearUvs: LINEAR_UVS,
    mipCount: MIP_COUNT,
    mitreLimit: MITRE_LIMIT,
    mitreDamping: MITRE_DAMPING,
    mitreSteps: MITRE_STEPS,
    slideReach: SLIDE_REACH,
    weightStep: WEIGHT_STEP,
    leastStep: LEAST_STEP,
    leastArea: LEAST_AREA,
    fineSteps: FINE_STEPS,
    stepsToHalve: STEPS_TO_HALVE,
    ...more,
  });

/** Those of one call. `functions` are the callers' WGSL. */
export class DisplacedRecipes {
  readonly #style: Style;
  readonly #mode: Mode;
  readonly #functions: string[];

  constructor(style: Style, mode: Mode, functions: string[]) {
    this.#style = style;
    this.#mode = mode;
    this.#functions = functions;
  }

  demand(): Recipe {
    const [plain] = cameraRecipes(this.#mode);
    const source = (): string => plain.source() + schemasShader() + withConstants(chartShader + demandShader);
    return { ...plain, name: 'displaced demand', entryPoint: 'demandDisplaced', source };
  }

  joints(): Recipe {
    const values = { adaptive: false, camera: this.#mode.isCamera, placed: !!this.#style.placement };
    return this.#withHeights({ name: 'joints', values, source: () => '' }, jointsShader);
  }

  corners(program: Program): Recipe {
    const { layout } = this.#style;
    const values = {
      adaptive: this.#mode.adaptive,
      vertexStride: layout.stride,
      position: offsetOf(layout, 'position'),
    };
    return this.#withFace(writer(this.#style, `${program.kernel.name} corners`, cornersShader, values, program));
  }

  samples(program: Program): Recipe {
    const plain = samplesRecipe(this.#style, this.#mode, program, false);
    const portion = Math.ceil(+plain.values.portion / DISPLACED_COST);
    return this.#withFace({ ...plain, values: { ...plain.values, portion } });
  }

  borders(): Recipe {
    return this.#withHeights(bordersRecipe(this.#style, this.#mode), bordersShader);
  }

  #withFace(plain: Recipe): Recipe {
    const tangentAt = partsOf(this.#style.layout.carried).findIndex(({ name, whole }) => isTangent(name, whole));
    const values = { ...plain.values, hasTangent: tangentAt >= 0, tangentAt };
    return this.#withHeights({ ...plain, values }, derivativesShader + faceShader);
  }

  #withHeights({ name, values, variant, source, lanes }: Recipe, shader: string): Recipe {
    const functions = this.#functions;
    const own = chartShader + pyramidShader + heightsShader + shader;
    return {
      name: `displaced ${name}`,
      lanes,
      values: { ...values, displaced: true },
      variant: [variant, ...functions].join(),
      source: () => source() + schemasShader() + withConstants(own, values) + functionsShader(functions),
    };
  }
}
