import { tessellate, type BuildOptions, type SchemeName } from 'apatch';
import { createRig, type Rig } from 'apatch/pose';
import { characters } from '../models/catalogue.js';
import type { Context } from '../page/context.js';
import { count, timed } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { fileOf, literal, smoothed } from '../page/recipe.js';
import type { Describe, Input, Result } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { subdivides } from '../parts/scheme-choice.js';
import { Player } from '../parts/player.js';
import { PlainMesh } from '../stage/drawable.js';

/** The schemes that a GPU can pose. */
const SURFACES = {
  gregory: 'Through the vertices (gregory)',
  pn: 'Through them, at less cost (pn)',
  'catmull-clark': 'Inside a cage of quads (catmull-clark)',
  loop: 'Inside a cage of triangles (loop)',
} satisfies Partial<Record<SchemeName, string>>;

const inThree = (input: Input, options: object): string => `import { smoothScene } from 'apatch/three';
import { AnimationMixer } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

// With your own renderer, scene and camera.
const gltf = await new GLTFLoader().loadAsync(${literal(fileOf(input))});
scene.add(gltf.scene);
await smoothScene(renderer, gltf.scene, ${literal(options)});

const mixer = new AnimationMixer(gltf.scene);
mixer.clipAction(gltf.animations[0]).play();
renderer.setAnimationLoop((milliseconds) => {
  mixer.setTime(milliseconds / 1000);
  renderer.render(scene, camera);
});`;

export function mount(context: Context): void {
  const { stage, figures } = context;
  const smooth = new LiveSurface(context);
  let input: PlainMesh;
  const rebuild = context.job('Building', build);
  const [refill, repaint] = [context.step(refine), context.step(show)];

  const isCage = (): boolean => subdivides(scheme.value);
  const pick = modelPicker(context, 'gingerbread', rebuild, { catalogue: characters, isCage });
  const player = new Player(context);
  const shape = context.section('Surface');
  const scheme = shape.choice({
    key: 'scheme',
    label: 'Surface',
    options: SURFACES,
    initial: 'gregory',
    onChange: rebuild,
  });
  const level = levelSlider(shape, 6, refill, 16);
  const display = context.section('Display');
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'none', repaint);
  const compare = display.toggle({ key: 'input', label: 'Show the input beside it', initial: true, onChange: repaint });

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const subject = await player.load(job, picked);
    const { puppet } = player;
    const options: BuildOptions = { scheme: scheme.value, ...picked.options };
    const mesh = puppet?.mesh ?? picked.mesh;
    const { Build } = await smooth.build(job, mesh, options);
    const rig = puppet && createRig(smooth.surface, puppet.rig);
    input = new PlainMesh(mesh);
    figures.clear();
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '', Build });
    stage.frame(subject);
    player.start((share) => pose(rig!, share));
    await refine();
    return (): Result[] => {
      const sampling = { level: level.value };
      const whole = smoothed(`${picked.name}-smooth`, picked, { build: options, sampling });
      if (!puppet) return [whole];
      const code = inThree(picked, { ...options, ...sampling });
      const remark = 'It is smooth at rest, and bends as any fine mesh does.';
      const mesh = (): ReturnType<typeof tessellate> => tessellate(smooth.surface, sampling);
      return [
        { ...whole, label: 'The character; a GLB keeps its animation', code, remark },
        { name: `${picked.name}-posed`, label: 'The pose in view, as a still mesh', input: picked, mesh, code },
      ];
    };
  }

  function pose(rig: Rig, share: number): void {
    const pose = player.poseAt(share);
    input.move(player.puppet!.deform(pose).positions);
    const [, Pose] = timed(() => {
      rig.pose(pose);
      smooth.refill();
    });
    figures.set({ Pose, 'Posed on': context.gpu && rig.posesOnGpu ? 'GPU' : 'CPU' });
  }

  async function refine(): Promise<void> {
    await smooth.tessellate(level.value);
    figures.set({ Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    const items = [{ ...paint(smooth), ...lines() }];
    const panel = { title: 'Smooth', detail: `${count(smooth.triangles)} triangles`, items };
    stage.show(...(compare.value ? [inputPanel(input)] : []), panel);
  }

  rebuild();
}
