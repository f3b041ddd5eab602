import { WIRE_TYPE, type Method, type ProtocolReader, type ProtocolWriter } from '../../thrift/protocol.js';
import { ByteReader } from '../wire/byte-reader.js';
import { ByteWriter } from '../wire/byte-writer.js';

/** The transport that a protocol writes to. */
export class RequestTransport extends ByteWriter {
  /** thrift's protocols call it, for transports that match replies to requests. Ours come in order. */
  setCurrSeqId(): void {}
}

export interface Protocol {
  readonly Writer: new (transport: RequestTransport) => ProtocolWriter;
  readonly Reader: new (transport: ByteReader) => ProtocolReader;
}

const CALL = 1;
const REPLY = 2;
const EXCEPTION = 3;

/** A request with its 4-byte length in front; `size` leaves that out, as frame limits do. */
export interface RequestFrame {
  readonly chunks: readonly Uint8Array[];
  readonly size: number;
}

export function encodeRequest<Request>(
  { protocol, bufferSize }: { readonly protocol: Protocol; readonly bufferSize: number },
  method: Method<Request, unknown>,
  request: Request,
  sequence: number,
): RequestFrame {
  const transport = new RequestTransport(bufferSize);
  transport.writeI32(0);
  const out = new protocol.Writer(transport);
  out.writeMessageBegin(method.name, CALL, sequence);
  method.write(out, request);
  const size = transport.length - 4;
  const chunks = transport.chunks();
  (chunks[0] as Buffer).writeUInt32BE(size);
  return { chunks, size };
}

/** The answer of a server that threw, or that does not know the method. */
export class RemoteException {
  constructor(readonly message: string) {}
}

function readException(input: ProtocolReader): RemoteException {
  let message = 'no reason given';
  input.readStructBegin();
  for (let field = input.readFieldBegin(); field.ftype !== WIRE_TYPE.stop; field = input.readFieldBegin()) {
    if (field.fid === 1 && field.ftype === WIRE_TYPE.string) message = input.readString();
    else input.skip(field.ftype);
  }
  return new RemoteException(message);
}

/** Throws when the frame is anything but one whole answer to that very request. */
export function decodeReply<Reply>(
  protocol: Protocol,
  method: Pick<Method<never, Reply>, 'name' | 'read'>,
  frame: Uint8Array,
  sequence: number,
): Reply | RemoteException {
  const transport = new ByteReader(frame);
  const input = new protocol.Reader(transport);
  const { fname, mtype, rseqid } = input.readMessageBegin();
  if (fname !== method.name || rseqid !== sequence) throw new Error('it answers another request');
  if (mtype !== REPLY && mtype !== EXCEPTION) throw new Error('it is not marked as a reply');
  const reply = mtype === REPLY ? method.read(input) : readException(input);
  if (transport.remaining > 0) throw new Error('it is longer than its content');
  return reply;
}
