/** A fault after which the rest of a file cannot be read. The import turns it into a `ValidationError`. */
export class FileFault {
  /** Without a `line`, it is at the first line that has not been read. */
  constructor(
    readonly problem: string,
    readonly line?: number,
  ) {}
}
