/** Where the user last was in each scene. The tab's storage outlasts a reload, but a browser may refuse it. */
const lastHashes = ((): Pick<Storage, 'getItem' | 'setItem'> => {
  try {
    sessionStorage.setItem('apatch', '');
    return sessionStorage;
  } catch {
    const items = new Map<string, string>();
    return { getItem: (key) => items.get(key) ?? null, setItem: (key, value) => void items.set(key, value) };
  }
})();

/** A scene's name and settings, kept in the URL as `#scene?key=value`, which needs nothing of the web host. */
export class Address {
  scene: string;
  readonly #settings: URLSearchParams;
  #timer?: ReturnType<typeof setTimeout>;
  #hash: string;
  #isNewEntry = false;

  constructor(hash = location.hash) {
    const [scene, ...query] = hash.slice(1).split('?');
    this.scene = scene;
    this.#hash = hash;
    this.#settings = new URLSearchParams(query.join('?'));
  }

  /** Where the user last was in a scene. */
  static lastOf(scene: string): Address {
    return new Address(lastHashes.getItem(`apatch#${scene}`) ?? `#${scene}`);
  }

  static hashOf(scene: string, settings: URLSearchParams): string {
    const query = settings.toString().replaceAll('%2C', ',').replaceAll('%3A', ':');
    return `#${scene}${query && '?'}${query}`;
  }

  /** A copy. */
  get settings(): URLSearchParams {
    return new URLSearchParams(this.#settings);
  }

  get(key: string): string | undefined {
    return this.#settings.get(key) ?? undefined;
  }

  /** A finite number, if the setting is one. */
  number(key: string): number | undefined {
    const value = Number(this.get(key)?.trim() || NaN);
    return Number.isFinite(value) ? value : undefined;
  }

  set(key: string, value: string | undefined): void {
    if (value === this.get(key)) return;
    if (value === undefined) this.#settings.delete(key);
    else this.#settings.set(key, value);
    // Browsers ration history calls, and a drag would use them up.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), 150);
  }

  /** What is set from now on goes into a new entry of the history, so that Back returns to how things are. */
  branch(): void {
    this.flush();
    this.#isNewEntry = true;
  }

  flush(): void {
    const hash = Address.hashOf(this.scene, this.#settings);
    const hasChanged = this.#timer !== undefined;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    lastHashes.setItem(`apatch#${this.scene}`, hash);
    const hasLeft = location.hash !== this.#hash;
    if (hasLeft || !hasChanged) return;
    history[this.#isNewEntry ? 'pushState' : 'replaceState'](null, '', hash);
    this.#isNewEntry = false;
    this.#hash = location.hash;
  }
}
