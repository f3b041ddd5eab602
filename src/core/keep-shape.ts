const samples: object[] = [];

/**
 * Keeps a blank instance of a short-lived class for good. When a full collection finds none, V8 forgets the
 * class's shape, and with it all the code that it has optimised for that shape.
 */
export function keepShape(sample: object): void {
  samples.push(sample);
}
