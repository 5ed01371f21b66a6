import { packSurface, tessellateAsync } from 'apatch';
import { diagonalOf } from '../../src/math/bounds.js';
import { canvases } from '../models/reliefs.js';
import type { Context } from '../page/context.js';
import { count } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import { smoothed } from '../page/recipe.js';
import type { Describe, Result, Smoothing } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { inputPanel } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import type { Budgeted, BudgetRequest } from '../workers/displace.js';
import { MapPicker, type Relief } from './displace-maps.js';
import { bareGroups, displacementOf, recipeOf, type Settings } from './displace-recipe.js';

const SPREADS = { level: 'Evenly', budget: 'Where needed' };
const MAX_LEVEL = 64;
/** Until the user sets a level, it is the highest that makes no more. */
const USUAL_TRIANGLES = 150_000;
const NO_UVS =
  'Nothing is displaced: this model has no UVs, the coordinates that say where a picture lies on it. A solid pattern needs none.';

export function mount(context: Context): void {
  const { stage, figures } = context;
  const live = new LiveSurface(context);
  let shown: { picked: Picked; input: PlainMesh; isBare: boolean[] };
  let relief: Relief;
  let budgeted: (Budgeted & { drawn: PlainMesh }) | undefined;
  let usualLevel = 8;
  /** What the surface was built from, so that another map does not build it again. */
  let built: { mesh: unknown; options: string } | undefined;
  const rebuild = context.job('Building', build);
  const [again, repaint] = [context.step(displace), context.step(show)];
  /** A step needs a result, and a setting may be what kept the job from making one. A budget is too slow for a step. */
  const refill = (): void => (context.hasResult && spread.value === 'level' ? again() : rebuild());
  const spawn = (): Worker => new Worker(new URL('../workers/displace.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<BudgetRequest, Budgeted>(spawn, context.signal);

  const pick = modelPicker(context, 'pot', rebuild, { catalogue: canvases });
  const controls = context.section('Relief');
  const maps = new MapPicker(context, controls, rebuild);
  const [usePattern] = controls.buttons({
    'Use a solid pattern instead': () => {
      maps.choice.value = 'coral';
      maps.choice.row.querySelector('select')!.focus();
      rebuild();
    },
  });
  const scale = controls.length({ key: 'height', label: 'Height', initial: '2%', isSigned: true, onChange: refill });
  const midlevel = controls.slider({
    key: 'midlevel',
    label: 'Grey that stays',
    min: 0,
    max: 1,
    step: 0.05,
    initial: 0.5,
    onChange: refill,
  });
  const repeats = controls.slider({ key: 'repeats', label: 'Repeats', min: 1, max: 8, initial: 1, onChange: refill });
  const period = controls.length({ key: 'period', label: 'Pattern size', initial: '8%', onChange: refill });
  controls.note('Height is from black to white, as a length or a share of the diagonal. Below 0 it carves.');
  const detail = context.section('Triangles');
  const spread = detail.choice({
    key: 'spread',
    label: 'Spread',
    options: SPREADS,
    initial: 'level',
    onChange: rebuild,
  });
  const level = detail.slider({
    key: 'level',
    label: 'Level',
    min: 1,
    max: MAX_LEVEL,
    get initial() {
      return usualLevel;
    },
    onChange: refill,
  });
  const budget = detail.slider({
    key: 'thousands',
    label: 'At most',
    min: 10,
    max: 1000,
    step: 10,
    initial: 100,
    format: (thousands) => (thousands < 1000 ? `${thousands}k` : '1M'),
    onChange: refill,
  });
  const display = context.section('Display');
  const lines = display.toggle({
    key: 'triangles',
    label: 'Show the new triangles',
    initial: false,
    onChange: repaint,
  });
  const compare = display.toggle({ key: 'input', label: 'Show the input beside it', initial: true, onChange: repaint });
  usePattern.parentElement!.hidden = true;

  const lacksUvs = (): boolean => 'map' in relief && !shown.isBare.includes(false);

  const samplingOf = (): Smoothing['sampling'] =>
    spread.value === 'level' ? { level: level.value } : { triangleBudget: 1000 * budget.value };

  /** Absent if the map cannot be laid on the model. */
  function settingsOf(): Settings | undefined {
    const diagonal = diagonalOf(shown.picked.subject.bounds);
    // The code and the command then have short numbers, and the same ones.
    const [height, size] = [scale, period].map((length) => +length.measure(diagonal).toPrecision(6));
    if (lacksUvs()) return undefined;
    if (size === 0 && !('map' in relief)) throw new Error('Pattern size must be above 0.');
    const [{ isBare }, spacing] = [shown, budgeted?.spacing];
    return { relief, scale: height, midlevel: midlevel.value, repeats: repeats.value, period: size, spacing, isBare };
  }

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    relief = await maps.load(job);
    const { mesh, options } = picked;
    if (built?.mesh !== mesh || built.options !== JSON.stringify(options)) {
      built = undefined;
      await live.build(job, mesh, options);
      built = { mesh, options: JSON.stringify(options) };
    }
    shown = { picked, input: new PlainMesh(mesh), isBare: bareGroups(mesh) };
    stage.frame(picked.subject);
    usualLevel = Math.max(1, Math.min(MAX_LEVEL, Math.floor(Math.sqrt(USUAL_TRIANGLES / shown.input.triangles))));
    if (context.address.number('level') === undefined) level.show(usualLevel);
    budgeted = undefined;
    await (spread.value === 'level' ? displace() : spend(job));
    return describe;
  }

  function describe(): Result {
    const { picked, isBare } = shown;
    const smoothing = { build: picked.options, sampling: samplingOf() };
    const settings = settingsOf();
    if (!settings) return { ...smoothed(`${picked.name}-smooth`, picked, smoothing), warnings: [NO_UVS] };
    const bare = 'map' in relief ? isBare.filter(Boolean).length : 0;
    const options = { ...smoothing.sampling, displacement: displacementOf(settings, picked.origin) };
    const made = budgeted?.mesh;
    return {
      name: `${picked.name}-displaced`,
      input: picked,
      mesh: (job) => made ?? tessellateAsync(live.surface, { ...options, ...job.pace }),
      ...recipeOf(settings, picked, smoothing),
      warnings: bare > 0 ? [`${bare} of the model’s ${isBare.length} parts have no UVs, and are not displaced.`] : [],
    };
  }

  function arrange(): void {
    const reason = lacksUvs() && 'No effect: the model has no UVs.';
    usePattern.parentElement!.hidden = !reason;
    scale.disable(reason);
    const isFlat = parseFloat(`${scale.value}`) === 0 && 'No effect while the height is 0.';
    for (const setting of [midlevel, repeats, period]) setting.disable(reason || isFlat);
    repeats.row.hidden = !('map' in relief);
    period.row.hidden = 'map' in relief;
    level.row.hidden = spread.value !== 'level';
    budget.row.hidden = spread.value === 'level';
  }

  async function displace(): Promise<void> {
    arrange();
    const settings = settingsOf();
    await live.tessellate(level.value, { displacement: settings && displacementOf(settings, shown.picked.origin) });
    show();
  }

  async function spend(job: Job): Promise<void> {
    arrange();
    job.progress('Placing triangles');
    const request = { settings: settingsOf(), origin: shown.picked.origin, triangleBudget: 1000 * budget.value };
    const answer = await errand.run(job, { ...request, surface: packSurface(live.surface).packed });
    budgeted = { ...answer, drawn: new PlainMesh({ ...answer.mesh, materials: live.materials }) };
    show();
  }

  function show(): void {
    const mesh = budgeted?.drawn ?? live;
    figures.set({ 'Triangles in': shown.input.triangles, Triangles: mesh.triangles });
    stage.show(...(compare.value ? [inputPanel(shown.input)] : []), {
      title: lacksUvs() ? 'Smoothed only' : 'Displaced',
      detail: `${count(mesh.triangles)} triangles`,
      items: [{ mesh, triangleLines: lines.value }],
    });
  }

  rebuild();
}
