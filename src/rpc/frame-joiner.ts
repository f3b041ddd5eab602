import { takeBytes } from '../core/spare-memory.js';

export interface FrameSink {
  /** Asked before anything is allocated for a frame. Refusing ends the reading. */
  acceptsFrame(size: number): boolean;
  takeFrame(frame: Buffer): void;
}

/** Cuts a stream into frames, copying each byte once. The chunks may be reused afterwards. */
export class FrameJoiner {
  readonly #sink: FrameSink;
  #size = 0;
  #sizeBytes = 0;
  #frame: Buffer | undefined;
  #filled = 0;

  constructor(sink: FrameSink) {
    this.#sink = sink;
  }

  push(chunk: Buffer, length: number): void {
    for (let at = 0; at < length;) {
      if (this.#frame === undefined) {
        while (this.#sizeBytes < 4 && at < length) {
          this.#size = this.#size * 256 + chunk[at++]!;
          this.#sizeBytes++;
        }
        if (this.#sizeBytes < 4 || !this.#sink.acceptsFrame(this.#size)) return;
        this.#frame = takeBytes(this.#size);
      }
      const frame = this.#frame;
      const copied = chunk.copy(frame, this.#filled, at, length);
      at += copied;
      this.#filled += copied;
      if (this.#filled < frame.length) return;
      this.#frame = undefined;
      this.#size = this.#sizeBytes = this.#filled = 0;
      this.#sink.takeFrame(frame);
    }
  }
}
