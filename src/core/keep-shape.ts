const samples: object[] = [];

/**
 * Keeps one instance of a short-lived class alive. If a full garbage collection finds none, V8 drops the class's hidden
 * class, and with it the code that it optimised for that class.
 */
export function keepShape(sample: object): void {
  samples.push(sample);
}
