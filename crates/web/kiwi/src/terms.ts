/** The map that `Expression.terms` gives. */

/** A key and its value. */
export class Pair<Key, Value> {
  constructor(
    public first: Key,
    public second: Value,
  ) {}

  /** Another pair of the same two. */
  copy(): Pair<Key, Value> {
    return new Pair(this.first, this.second);
  }
}

/** A map whose pairs can be read by place. Erasing one moves the last into its place. */
export class IndexedMap<Key extends { id(): number }, Value> {
  /** The pairs. */
  array: Pair<Key, Value>[] = [];
  /** The place of each pair, by its key's `id`. */
  index: Record<number, number | undefined> = {};

  /** The number of pairs. */
  size(): number {
    return this.array.length;
  }

  /** Whether there is no pair. */
  empty(): boolean {
    return this.size() === 0;
  }

  /** The pair at a place. */
  itemAt(place: number): Pair<Key, Value> {
    return this.array[place] as Pair<Key, Value>;
  }

  /** Whether the key has a pair. */
  contains(key: Key): boolean {
    return this.find(key) !== undefined;
  }

  /** The key's pair, or `undefined`, which @lume/kiwi's types leave out. */
  find(key: Key): Pair<Key, Value> {
    const place = this.index[key.id()];
    return (place === undefined ? undefined : this.array[place]) as Pair<Key, Value>;
  }

  /** The key's pair, which is made if need be. */
  setDefault(key: Key, make: () => Value): Pair<Key, Value> {
    return this.find(key) ?? this.insert(key, make());
  }

  /** Gives the key a new pair. */
  insert(key: Key, value: Value): Pair<Key, Value> {
    const place = this.index[key.id()] ?? this.size();
    this.index[key.id()] = place;
    this.array[place] = new Pair(key, value);
    return this.itemAt(place);
  }

  /** Takes out the key's pair, if it has one. */
  erase(key: Key): Pair<Key, Value> {
    const [pair, place] = [this.find(key), this.index[key.id()]];
    if (place === undefined) return pair;
    const last = this.itemAt(this.size() - 1);
    this.array[place] = last;
    this.array.pop();
    this.index[last.first.id()] = place;
    this.index[key.id()] = undefined;
    return pair;
  }

  /** Another map, with pairs of its own. */
  copy(): IndexedMap<Key, Value> {
    const copy = new IndexedMap<Key, Value>();
    for (const { first, second } of this.array) copy.insert(first, second);
    return copy;
  }
}
