/** A map that paths share until one of them changes it. */
export class Table<K, V> {
  constructor(
    private entries = new Map<K, V>(),
    private owned = true,
  ) {}

  get view(): ReadonlyMap<K, V> {
    return this.entries;
  }

  get(key: K): V | undefined {
    return this.entries.get(key);
  }

  set(key: K, value: V): void {
    this.own().set(key, value);
  }

  delete(key: K): void {
    if (this.entries.has(key)) this.own().delete(key);
  }

  /** Sets the key, and forgets the entries that were set longest ago if there are more than `most`. */
  setRecent(key: K, value: V, most: number): void {
    const entries = this.own();
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > most) for (const oldest of [...entries.keys()].slice(0, most >> 2)) entries.delete(oldest);
  }

  retain(keep: (key: K, value: V) => boolean): void {
    for (const [key, value] of this.entries) if (!keep(key, value)) this.delete(key);
  }

  fork(): Table<K, V> {
    this.owned = false;
    return new Table(this.entries, false);
  }

  private own(): Map<K, V> {
    if (!this.owned) this.entries = new Map(this.entries);
    this.owned = true;
    return this.entries;
  }
}
