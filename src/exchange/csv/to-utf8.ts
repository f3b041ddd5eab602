import { isAscii, isUtf8 } from 'node:buffer';
import { FileFault } from './file-fault.js';

/** The most bytes that a UTF-8 character or a byte-order mark has. */
const LOOK_AHEAD = 4;
const NOTHING = Buffer.alloc(0);

/** The encoding that a file's first bytes show, if they show one. */
function markedEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, LOOK_AHEAD);
  if (/^(504b0304|1f8b|d0cf11e0)/.test(mark))
    throw new FileFault('this is a workbook or a compressed file. Save it as CSV, or unpack it');
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (/^(fffe|..00)/.test(mark)) return 'utf-16le';
  return /^(feff|00)/.test(mark) ? 'utf-16be' : undefined;
}

/** Judges by the first character that is not ASCII, with which `bytes` start. */
function guessedEncoding(bytes: Buffer): string {
  return [2, 3, 4].some((length) => isUtf8(bytes.subarray(0, length))) ? 'utf-8' : 'windows-1252';
}

/** Bytes in one encoding to UTF-8 without a byte-order mark. */
class Recoder {
  private readonly decoder: InstanceType<typeof TextDecoder>;

  constructor(encoding: string) {
    this.decoder = new TextDecoder(encoding, { fatal: true });
  }

  /** Without `bytes`, checks that the file does not end inside a character. */
  *recode(bytes?: Buffer): Generator<Buffer> {
    const { encoding } = this.decoder;
    try {
      // Always as a stream: otherwise some versions of Node read Windows-1252 as Latin-1.
      yield Buffer.from(bytes ? this.decoder.decode(bytes, { stream: true }) : this.decoder.decode());
    } catch {
      // Passes on what comes before the fault, so that the error names the right line.
      const text = new TextDecoder(encoding).decode(bytes, { stream: true });
      yield Buffer.from(text.replace(/^\uFFFD+/, '').split('\uFFFD', 1)[0]!);
      throw new FileFault(
        `the text is not valid ${encoding}. Name the file's encoding with the option encoding`,
      );
    }
  }
}

/** Recodes a file. As long as it is ASCII, its encoding is left open. */
export async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding?: string): AsyncGenerator<Buffer> {
  let recoder = encoding === undefined ? undefined : new Recoder(encoding);
  let held: Buffer = NOTHING;
  let isStart = true;

  function* take(chunk: Buffer, isLast: boolean): Generator<Buffer> {
    held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    if (!recoder && isStart) {
      if (held.length < LOOK_AHEAD && !isLast) return;
      const marked = markedEncoding(held);
      if (marked) recoder = new Recoder(marked);
      isStart = false;
    }
    if (!recoder) {
      const ascii = isAscii(held) ? held.length : held.findIndex((byte) => byte > 0x7f);
      yield held.subarray(0, ascii);
      held = held.subarray(ascii);
      if (held.length < (isLast ? 1 : LOOK_AHEAD)) return;
      recoder = new Recoder(guessedEncoding(held));
    }
    yield* recoder.recode(held);
    held = NOTHING;
  }

  for await (const chunk of chunks) yield* take(chunk, false);
  yield* take(NOTHING, true);
  if (recoder) yield* recoder.recode();
}
