import type { Mesh } from 'apatch';
import { models, type Model, type ModelName } from '../models/catalogue.js';
import type { Context } from '../page/context.js';
import { act, type Controls } from '../page/controls.js';
import { element } from '../page/dom.js';
import { showWarning } from '../page/notice.js';
import type { Job } from '../page/work.js';
import { subjectOf, type Subject } from '../stage/camera.js';

const MESH_FILE = /\.(obj|stl|ply|off|gltf|glb)$/i;
const OWN = 'file';

/** The user's file, which follows them from scene to scene while it is the chosen model. */
let own: Model | undefined;
let prefersOwn = false;

/** Reads the mesh among some files. The others may be its buffers, materials and images. */
async function readModel(files: File[]): Promise<Model> {
  const { readMesh } = await import('apatch/io');
  const main = files.find(({ name }) => MESH_FILE.test(name)) ?? files[0];
  const warnings: string[] = [];
  const { positions, indices, normals, attributes, topology, creases, corners } = await readMesh(
    await main.arrayBuffer(),
    {
      name: main.name,
      readFile: async (path) => {
        const file = files.find(({ name }) => name === path.split(/[\\/]/).pop());
        return file && new Uint8Array(await file.arrayBuffer());
      },
      onWarning: (message) => warnings.push(message),
    },
  );
  showWarning(warnings.join('\n'));
  return {
    label: main.name,
    load: () => ({ positions, indices, normals, attributes, topology, creases, corners }),
    up: /\.stl$/i.test(main.name) ? 'z' : 'y',
  };
}

function acceptFiles(controls: Controls, signal: AbortSignal, open: (files: File[]) => Promise<void>): void {
  const take = (list?: FileList | null): void => {
    const files = [...(list ?? [])];
    if (files.length > 0) act(() => open(files));
  };
  const input = element('input', { type: 'file', multiple: true, hidden: true });
  input.onchange = () => {
    take(input.files);
    input.value = '';
  };
  controls.root.append(input, element('button', { onclick: () => input.click() }, 'Open or drop a mesh file…'));
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    const follow = ({ dataTransfer }: DragEvent): void => {
      document.body.classList.toggle('dropping', type === 'dragover' && !!dataTransfer?.types.includes('Files'));
      if (type === 'drop') take(dataTransfer?.files);
    };
    addEventListener(type, follow, { signal });
  }
}

/** The crease slider's stop before 0. */
const BY_EVIDENCE = -5;

export interface Picked {
  /** For naming exports. */
  name: string;
  mesh: Mesh;
  /** Undefined leaves the creases to the mesh's evidence. */
  creaseAngle?: number;
  subject: Subject;
}

/**
 * The Model section: a bundled model or the user's file, and its crease angle. Returns the function that loads it.
 * While `isCage` says that it will be subdivided, the usual angle is none.
 */
export function modelPicker(
  context: Context,
  initial: ModelName,
  onChange: Job,
  { creases = true, isCage = (): boolean => false } = {},
): () => Promise<Picked> {
  const { address, stage } = context;
  const controls = context.section('Model');
  const catalogue: Record<string, Model> = { ...models, ...(own && { [OWN]: own }) };
  const options = Object.fromEntries(Object.entries(catalogue).map(([name, { label }]) => [name, label]));
  const choice = controls.choice({ key: 'model', label: 'Mesh', options, initial, onChange: switchModel });
  if (prefersOwn && !address.get('model')) choice.value = OWN;
  let wasCage = false;
  const usualAngle = (): number => (wasCage ? 180 : (catalogue[choice.value].creaseAngle ?? BY_EVIDENCE));

  acceptFiles(controls, context.signal, async (files) => {
    catalogue[OWN] = own = await readModel(files);
    const select = choice.row.querySelector('select')!;
    select.querySelector(`[value=${OWN}]`)?.remove();
    select.add(new Option(own.label, OWN));
    choice.value = OWN;
    await switchModel();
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
  const upright = controls.toggle({
    key: 'upright',
    label: 'Its z axis points up',
    initial: own?.up === 'z',
    transient: true,
    onChange,
  });
  const credit = controls.note();
  let loaded: { model: Model; mesh: Mesh } | undefined;

  async function switchModel(): Promise<void> {
    prefersOwn = choice.value === OWN;
    creaseAngle.value = usualAngle();
    upright.value = own?.up === 'z';
    await onChange();
  }

  return async () => {
    if (wasCage !== isCage()) {
      const isUsual = creaseAngle.value === usualAngle();
      wasCage = !wasCage;
      if (isUsual) creaseAngle.value = usualAngle();
    }
    const model = catalogue[choice.value];
    if (loaded?.model !== model) {
      const mesh = await model.load();
      context.signal.throwIfAborted();
      if (loaded) stage.resetView();
      loaded = { model, mesh };
    }
    upright.row.hidden = model !== own;
    if (model === own) model.up = upright.value ? 'z' : 'y';
    credit.textContent = model.credit ?? '';
    const name = model === own ? model.label.replace(MESH_FILE, '') : choice.value;
    return {
      name,
      mesh: loaded.mesh,
      creaseAngle: creaseAngle.value < 0 ? undefined : creaseAngle.value,
      subject: { ...model, ...subjectOf(loaded.mesh) },
    };
  };
}
