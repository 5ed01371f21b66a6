import type { Document } from '@gltf-transform/core';
import type { BuildOptions } from 'apatch';
import { models, type Model, type ModelName } from '../models/catalogue.js';
import type { Context } from '../page/context.js';
import { isFileKey, nameOfKey } from '../page/file-store.js';
import type { Job } from '../page/job.js';
import type { Input, Up } from '../page/result.js';
import { subjectOf, type Subject } from '../stage/camera.js';
import { isScene, loadScene } from './model-files.js';
import { loadModel, openFiles, ownModels, type Loaded } from './model-loader.js';
import { hasArea, sharpestEdge } from './model-facts.js';

/** The crease slider's stop before 0. */
const BY_EVIDENCE = -5;
const UPS = { y: 'y, as in glTF', z: 'z, as in CAD' };

export interface Picked extends Input {
  /** What the Model section says of creases and normals. Pass it on to the build. */
  options: Pick<BuildOptions, 'creaseAngle' | 'ignoreNormals'>;
  subject: Subject;
  /** For a glTF file: loads its scene, with skins and animations. */
  document?: () => Promise<Document>;
}

export interface PickerOptions {
  /** Whether the crease angle is offered. */
  creases?: boolean;
  /** While it says that the model will be subdivided, the usual angle is none. */
  isCage?: () => boolean;
  /** The bundled models on offer. Default: the whole catalogue. */
  catalogue?: Record<string, Model>;
}

/** Each of the user's files keeps its settings while they look at another model. */
const remembered = new Map<string, { angle: number; up: Up }>();

/** The Model section: a bundled model or the user's file, and its crease angle. Returns the function that loads it. */
export function modelPicker(
  context: Context,
  initial: ModelName | (string & {}),
  onChange: () => void,
  { creases = true, isCage = (): boolean => false, catalogue = models }: PickerOptions = {},
): (job: Job) => Promise<Picked> {
  const { address, stage } = context;
  const controls = context.section('Model');
  const bundled = (): Model | undefined => (isFileKey(choice.value) ? undefined : catalogue[choice.value]);
  const listed = (): Record<string, string> => {
    const own = [...ownModels, address.get('model')].filter(isFileKey);
    return Object.fromEntries([
      ...own.map((key) => [key, nameOfKey(key)] as const),
      ...Object.entries(catalogue).map(([name, { label }]) => [name, label] as const),
    ]);
  };
  const choice = controls.choice({ key: 'model', label: 'Model', options: listed(), initial, onChange: switchModel });
  let wasCage = false;
  const usualAngle = (): number => (wasCage ? 180 : (bundled()?.creaseAngle ?? BY_EVIDENCE));
  const usualUp = (): Up => bundled()?.up ?? (/\.stl$/i.test(choice.value) ? 'z' : 'y');

  controls.files({ label: 'Open or drop your own…', dropsUntil: context.signal }, (files) => {
    context.cancel();
    context.task('Reading', async (job) => {
      const [key] = await openFiles(job, files);
      if (!key) return;
      choice.offer(listed());
      // A file that a link asked for keeps the link's settings.
      if (key === choice.value) return onChange();
      address.branch();
      choice.value = key;
      switchModel();
    });
  });
  const creaseAngle = controls.slider({
    key: 'crease',
    label: 'Crease angle',
    min: BY_EVIDENCE,
    max: 180,
    step: 5,
    get initial() {
      return usualAngle();
    },
    format: (degrees) => (degrees < 0 ? 'auto' : degrees < 180 ? `${degrees}°` : 'none'),
    onChange,
  });
  creaseAngle.row.hidden = !creases;
  const up = controls.choice({
    key: 'up',
    label: 'Up axis',
    options: UPS,
    get initial() {
      return usualUp();
    },
    onChange,
  });
  const note = controls.note();
  let shown: { key: string; loaded: Loaded; sharpest?: number } | undefined;

  function switchModel(): void {
    creaseAngle.value = remembered.get(choice.value)?.angle ?? usualAngle();
    up.value = remembered.get(choice.value)?.up ?? usualUp();
    stage.resetView();
    address.flush();
    onChange();
  }

  return async (job) => {
    if (wasCage !== isCage()) {
      const isUsual = creaseAngle.value === usualAngle();
      wasCage = !wasCage;
      if (isUsual) creaseAngle.value = usualAngle();
    }
    const [key, model] = [choice.value, bundled()];
    up.row.hidden = !!model;
    note.textContent = '';
    if (shown?.key !== key) shown = { key, loaded: await loadModel(job, key, model) };
    job.signal.throwIfAborted();
    const { loaded } = shown;
    const { files } = loaded;
    if (files && !hasArea(loaded.mesh)) throw new Error(`${files.main} has no faces with area.`);
    const angle = creases ? creaseAngle.value : usualAngle();
    // A model's normals say which edges are sharp, and would overrule the slider.
    const ignoreNormals = (!!loaded.mesh.normals && angle >= 0 && angle !== usualAngle()) || undefined;
    const isAngleSet = angle >= 0 && angle < 180 && angle !== usualAngle();
    const sharpest = isAngleSet ? (shown.sharpest ??= sharpestEdge(loaded.mesh)) : undefined;
    note.textContent = [
      ignoreNormals && 'The angle now says which edges stay sharp, in place of the model’s own normals.',
      angle >= (sharpest ?? Infinity) &&
        `This angle makes no crease: the sharpest edge turns by ${Math.floor(sharpest!)}°.`,
      model?.credit,
    ]
      .filter(Boolean)
      .join('\n');
    if (!model) remembered.set(key, { angle, up: up.value });
    return {
      ...loaded,
      up: up.value,
      isOwn: !model,
      document: files && isScene(files) ? () => loadScene(files) : undefined,
      options: { creaseAngle: angle < 0 ? undefined : angle, ignoreNormals },
      subject: { yaw: model?.yaw, pitch: model?.pitch, up: up.value, ...subjectOf(loaded.mesh) },
    };
  };
}
