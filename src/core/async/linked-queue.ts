interface Entry<T> {
  readonly value: T;
  previous: Entry<T> | undefined;
  next: Entry<T> | undefined;
}

/** A queue with removal in constant time. A `Set` would not do: finding its first entry skips all the deleted ones. */
export class LinkedQueue<T> {
  size = 0;
  #first: Entry<T> | undefined;
  #last: Entry<T> | undefined;

  get first(): T | undefined {
    return this.#first?.value;
  }

  get last(): T | undefined {
    return this.#last?.value;
  }

  /** Returns a function that removes the value. Call it once. */
  add(value: T): () => void {
    const entry: Entry<T> = { value, previous: this.#last, next: undefined };
    if (this.#last) this.#last.next = entry;
    else this.#first = entry;
    this.#last = entry;
    this.size++;
    return () => {
      if (entry.previous) entry.previous.next = entry.next;
      else this.#first = entry.next;
      if (entry.next) entry.next.previous = entry.previous;
      else this.#last = entry.previous;
      this.size--;
    };
  }
}
