/** A map that keeps the keys in use. Two generations bound it: the older is dropped when the newer is full. */
export class RecentMap<V extends NonNullable<unknown>> {
  readonly #generationSize: number;
  #newer = new Map<string, V>();
  #older = new Map<string, V>();

  /** Once full, it holds between half of `capacity` keys and all of it. */
  constructor(capacity: number) {
    this.#generationSize = capacity / 2;
  }

  get size(): number {
    return this.#newer.size + this.#older.size;
  }

  get(key: string): V | undefined {
    let value = this.#newer.get(key);
    if (value === undefined && (value = this.#older.get(key)) !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: V): void {
    this.#older.delete(key);
    if (this.#newer.set(key, value).size < this.#generationSize) return;
    this.#older = this.#newer;
    this.#newer = new Map();
  }
}
