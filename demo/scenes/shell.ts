// Two ways to give a model a wall. What they share is here: the model, the thickness and the cutaway.
import type { Context } from '../page/context.js';
import type { Job } from '../page/job.js';
import { codeOf, commandOf } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { levelSlider } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import { hollowing } from './shell-hollow.js';
import { layering } from './shell-layers.js';
import type { Bench, Method } from './shell-method.js';
import { sectionOf } from './shell-section.js';

const METHODS = { shell: 'Thicken it as a shell', hollow: 'Hollow out the solid' };
const ABOUT = {
  shell: 'Smooth on both sides, and for open models too. Where the model curves tightly, the wall gets thinner.',
  hollow:
    'Saves material in a print. The wall keeps its thickness, and thin parts stay solid. Add drain holes yourself.',
};

export function mount(context: Context): void {
  const { stage, figures } = context;
  let picked: Picked;
  let section: Item[] = [];

  const rebuild = context.job('Building', build);
  const [refill, recut, repaint] = [refine, cut, show].map((change) => context.step(change));

  const pick = modelPicker(context, 'duck', rebuild);
  const wall = context.section('Wall');
  const choice = wall.choice({ key: 'method', label: 'Method', options: METHODS, initial: 'shell', onChange: rebuild });
  const about = wall.note();
  const thickness = wall.length({ key: 'thickness', label: 'Thickness', initial: '2%', onChange: rebuild });
  const level = levelSlider(wall, 8, (): void => (methods[choice.value].refine ? refill() : rebuild()), 24);
  const cutaway = wall.slider({
    key: 'cut',
    label: 'Cutaway',
    min: 0,
    max: 90,
    initial: 45,
    format: (value) => (value > 0 ? `${value}%` : 'none'),
    onChange: recut,
  });
  const bench: Bench = {
    context,
    rebuild,
    repaint,
    level: () => level.value,
    recipe(verb, flags, imports, call) {
      const { ignoreNormals } = picked.options;
      return {
        code: codeOf(picked, imports, ...call(ignoreNormals ? '{ ...mesh, normals: undefined }' : 'mesh')),
        command: commandOf(verb, picked, { ...flags, ignoreNormals }),
      };
    },
  };
  const methods: Record<keyof typeof METHODS, Method> = { shell: layering(bench), hollow: hollowing(bench) };
  let method = methods[choice.value];

  /** The plane across the axis that points at the viewer, a share of the way through the model. */
  function planeAt(share: number): { axis: number; place: number; plane: number[] } {
    const [axis, sign] = picked.up === 'z' ? [1, -1] : [2, 1];
    const { min, max } = picked.subject.bounds;
    const place = (min[axis] + max[axis]) / 2 + sign * (0.5 - share) * (max[axis] - min[axis]);
    return { axis, place, plane: [0, 0, 0, sign * place].with(axis, sign) };
  }

  async function build(job: Job): Promise<Describe> {
    method = methods[choice.value];
    about.textContent = ABOUT[choice.value];
    for (const each of Object.values(methods)) for (const root of each.sections) root.hidden = each !== method;
    picked = await pick(job);
    const { mesh, subject, options } = picked;
    const diagonal = Math.hypot(...subject.bounds.max.map((x, k) => x - subject.bounds.min[k]));
    const room = thickness.measure(diagonal);
    figures.clear();
    const describe = await method.build(job, {
      picked,
      mesh: options.ignoreNormals ? { ...mesh, normals: undefined } : mesh,
      diagonal,
      options: { thickness: thickness.value, creaseAngle: options.creaseAngle },
    });
    job.signal.throwIfAborted();
    stage.frame({ ...subject, radius: subject.radius! + room * +(choice.value === 'shell') });
    await refine();
    return describe;
  }

  async function refine(): Promise<void> {
    await method.refine?.();
    cut();
  }

  function cut(): void {
    const { axis, place } = planeAt(cutaway.value / 100);
    const face = cutaway.value > 0 ? sectionOf(method.solid(), axis, place) : { positions: [] };
    section = face.positions.length > 0 ? [{ mesh: new PlainMesh(face), colour: CATEGORIES[2] }] : [];
    show();
  }

  function show(): void {
    const share = cutaway.value / 100;
    const [first, ...rest] = method.panels((overhang = 0) => (share > 0 ? planeAt(share - overhang).plane : undefined));
    stage.show({ ...first, items: [...section, ...first.items] }, ...rest);
  }

  rebuild();
}
