interface Place<T> {
  readonly value: T;
  ahead: Place<T> | undefined;
  behind: Place<T> | undefined;
}

/** A queue that anyone can leave in constant time. */
export class WaitingLine<T> {
  size = 0;
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;

  get first(): T | undefined {
    return this.#first?.value;
  }

  /** Returns the way out, to be taken once. */
  join(value: T): () => void {
    const place: Place<T> = { value, ahead: this.#last, behind: undefined };
    if (this.#last) this.#last.behind = place;
    else this.#first = place;
    this.#last = place;
    this.size++;
    return () => {
      if (place.ahead) place.ahead.behind = place.behind;
      else this.#first = place.behind;
      if (place.behind) place.behind.ahead = place.ahead;
      else this.#last = place.ahead;
      this.size--;
    };
  }
}
