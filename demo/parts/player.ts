// The controls of whatever moves.
import type { Context } from '../page/context.js';
import type { Choice, Controls, Setting } from '../page/controls.js';
import { milliseconds } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { subjectOf, type Subject } from '../stage/camera.js';
import type { PlainMesh } from '../stage/drawable.js';
import type { LiveSurface } from './live-surface.js';
import type { Picked } from './model-picker.js';
import type { Pose, Puppet } from './puppet.js';

/** The poses of each clip that the view must hold. */
const FRAMED_POSES = 6;

export interface Motion {
  seconds: number;
  /** Shows the moment at this share of the cycle. */
  show: (share: number) => void;
}

/** Play and Time. It takes over the stage's `beforeDraw`. */
export class Timeline {
  /** Shows the present moment again, as a step. */
  readonly refresh: () => void;
  readonly #context: Context;
  readonly #play: Setting<boolean>;
  readonly #time: Setting<number>;
  #motion?: Motion;
  #share: number;
  /** The clock at the last frame of a run. */
  #lastFrame?: number;

  constructor(context: Context, controls: Controls) {
    this.#context = context;
    this.refresh = context.step(() => this.#settle());
    const initial = !matchMedia('(prefers-reduced-motion)').matches;
    const pauseOrPlay = (): void => {
      this.#time.value = this.#share;
      this.#share = this.#time.value;
      this.refresh();
    };
    const scrub = (): void => {
      this.#play.value = context.stage.isPlaying = false;
      this.#share = this.#time.value;
      this.refresh();
    };
    const format = (share: number): string => `${Math.round(100 * share)}%`;
    const range = { min: 0, max: 1, step: 0.01, initial: 0, format };
    this.#play = controls.toggle({ key: 'play', label: 'Play', initial, onChange: pauseOrPlay });
    this.#time = controls.slider({ key: 'time', label: 'Time', ...range, onChange: scrub });
    this.#share = this.#time.value;
    // Whoever takes hold of the slider must not have it pulled from under them.
    this.#time.row.addEventListener('pointerdown', () => this.#motion && scrub());
    context.stage.beforeDraw = () => this.#advance();
  }

  /** Takes what moves, or the reason that nothing does. */
  start(motion: Motion | string): void {
    const reason = typeof motion === 'string' && motion;
    this.#motion = typeof motion === 'string' ? undefined : motion;
    this.#context.figures.remove('Frame');
    this.#play.disable(reason);
    this.#time.disable(reason && 'Nothing moves.');
    this.#settle();
  }

  #settle(): void {
    const { stage } = this.#context;
    this.#lastFrame = undefined;
    this.#motion?.show(this.#share);
    stage.isPlaying = !!this.#motion && this.#play.value;
    stage.redraw();
  }

  #advance(): void {
    const { stage, figures, hasResult } = this.#context;
    if (!stage.isPlaying || !hasResult || !this.#motion) return;
    const now = performance.now();
    if (this.#lastFrame !== undefined) {
      this.#share = (this.#share + (now - this.#lastFrame) / 1000 / (this.#motion.seconds || Infinity)) % 1;
      this.#time.show(this.#share);
      this.#motion.show(this.#share);
      figures.set({ Frame: milliseconds(now - this.#lastFrame) });
    }
    this.#lastFrame = now;
  }
}

/** The Animation section, which plays the clips of a glTF file. */
export class Player {
  readonly controls: Controls;
  readonly timeline: Timeline;
  /** Absent if the model has nothing to play. */
  puppet?: Puppet;
  readonly #context: Context;
  readonly #clip: Choice<string>;
  readonly #initial: string;
  #mesh?: Picked['mesh'];
  #obstacle = '';
  #show: Motion['show'] = () => {};

  /** `initial` is the number of the clip to begin with, where the model has it. */
  constructor(context: Context, initial = 0) {
    const onChange = context.step(() => this.start(this.#show));
    this.#context = context;
    this.#initial = `${initial}`;
    this.controls = context.section('Animation');
    this.controls.root.hidden = true;
    this.#clip = this.controls.choice<string>({
      key: 'clip',
      label: 'Clip',
      options: {},
      initial: `${initial}`,
      onChange,
    });
    this.timeline = new Timeline(context, this.controls);
  }

  /** Reads the model's clips. Returns a subject that holds them all. */
  async load(job: Job, { mesh, origin, document, subject }: Picked): Promise<Subject> {
    if (mesh !== this.#mesh) {
      const scene = await document?.();
      const isAnimated = !!scene?.getRoot().listAnimations().length;
      const puppet = isAnimated ? (await import('./puppet.js')).Puppet.of(scene, mesh, origin) : undefined;
      [this.#mesh, this.puppet] = [mesh, puppet];
      this.#obstacle = isAnimated && !puppet ? 'Scenes with instances or hidden nodes are not played here.' : '';
      const names = puppet?.clips.map(({ name }) => name) ?? [];
      this.#clip.offer({ ...Object.fromEntries(names.entries()), rest: 'None' });
      const wanted = [this.#context.address.get('clip'), this.#initial, '0'];
      this.#clip.show(wanted.find((key = '') => key === 'rest' || key in [...names.keys()]) ?? 'rest');
      this.#clip.row.hidden = !puppet;
    }
    job.signal.throwIfAborted();
    if (this.#obstacle) job.warn(`${this.#obstacle} A saved GLB keeps the animation.`);
    const { puppet } = this;
    if (!puppet) return subject;
    const poses = puppet.clips
      .slice(0, FRAMED_POSES)
      .flatMap((clip) => Array.from({ length: FRAMED_POSES }, (_, i) => puppet.poseAt(clip, i / FRAMED_POSES)));
    const positions = new Float32Array((poses.length + 1) * mesh.positions.length);
    positions.set(mesh.positions);
    poses.forEach((pose, i) => positions.set(puppet.deform(pose).positions, (i + 1) * mesh.positions.length));
    return { ...subject, ...subjectOf({ positions }) };
  }

  poseAt(share: number): Pose {
    return this.puppet!.poseAt(this.puppet!.clips[+this.#clip.value], share);
  }

  /** Plays the chosen clip through `show`, if there is one. */
  start(show: (share: number) => void): void {
    const { puppet } = this;
    this.controls.root.hidden = false;
    this.#show = show;
    const clip = puppet?.clips[+this.#clip.value];
    if (clip) return this.timeline.start({ seconds: clip.seconds, show });
    if (puppet) show(0);
    const reason = puppet ? 'No clip is chosen.' : 'This model has no animation. Open a glTF or GLB file that has one.';
    this.timeline.start(this.#obstacle || reason);
  }

  /** Has a surface of the picked mesh, and that mesh, follow the clip. With no clip the section is hidden. */
  drive(smooth: LiveSurface, input: PlainMesh, { options }: Picked): void {
    this.start((share) => {
      const { positions, normals } = this.puppet!.deform(this.poseAt(share));
      input.move(positions);
      smooth.surface.update({ positions, normals: options.ignoreNormals ? undefined : normals });
      smooth.refill();
    });
    this.controls.root.hidden = !this.puppet;
  }
}
