/** A scene's name and settings, kept in the URL as `#scene?key=value`, which needs nothing of the web host. */
export class Address {
  readonly scene: string;
  readonly #settings: URLSearchParams;
  #timer?: ReturnType<typeof setTimeout>;
  #hash = location.hash;

  constructor() {
    const [scene, ...query] = location.hash.slice(1).split('?');
    this.scene = scene;
    this.#settings = new URLSearchParams(query.join('?'));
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
    if (value === undefined) this.#settings.delete(key);
    else this.#settings.set(key, value);
    // Browsers ration history calls, and a drag would use them up.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#write(), 150);
  }

  #write(): void {
    const hasLeft = location.hash !== this.#hash;
    if (hasLeft) return;
    const query = this.#settings.toString().replaceAll('%2C', ',');
    history.replaceState(null, '', `#${this.scene}${query && '?'}${query}`);
    this.#hash = location.hash;
  }
}
