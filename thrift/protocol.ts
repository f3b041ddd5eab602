/** The writing half of a Thrift protocol, as far as the stubs use it. */
export interface ProtocolWriter {
  writeMessageBegin(name: string, type: number, sequence: number): void;
  writeStructBegin(): void;
  writeStructEnd(): void;
  writeFieldBegin(name: string, type: number, id: number): void;
  writeFieldStop(): void;
  writeListBegin(elementType: number, size: number): void;
  writeMapBegin(keyType: number, valueType: number, size: number): void;
  writeBool(value: boolean): void;
  writeByte(value: number): void;
  writeI16(value: number): void;
  writeI32(value: number): void;
  writeI64(value: bigint): void;
  writeString(value: string): void;
  writeBinary(value: Uint8Array): void;
}

/** The reading half of a Thrift protocol, as far as the stubs use it. */
export interface ProtocolReader {
  readMessageBegin(): { fname: unknown; mtype: number; rseqid: number };
  readStructBegin(): void;
  readStructEnd(): void;
  readFieldBegin(): { ftype: number; fid: number };
  readListBegin(): { etype: number; size: number };
  readMapBegin(): { ktype: number; vtype: number; size: number };
  readBool(): boolean;
  readByte(): number;
  readI32(): number;
  readI64(): bigint;
  readString(): string;
  readBinary(): Uint8Array;
  skip(type: number): void;
}

/** The stub of one remote call. */
export interface Method<Request, Reply> {
  readonly name: string;
  readonly write: (out: ProtocolWriter, request: Request) => void;
  readonly read: (input: ProtocolReader) => Reply;
}

/** Thrift's numbers for the types on the wire. */
export const WIRE_TYPE = {
  stop: 0,
  bool: 2,
  byte: 3,
  i32: 8,
  i64: 10,
  string: 11,
  struct: 12,
  map: 13,
  list: 15,
} as const;

/** Grows with what is really there, so a false size runs into the frame's end and allocates nothing. */
export function readList<T>(input: ProtocolReader, elementType: number, readElement: () => T): T[] {
  const { etype, size } = input.readListBegin();
  if (size < 0 || etype !== elementType) throw new Error('a list has a wrong size or type');
  const list: T[] = [];
  while (list.length < size) list.push(readElement());
  return list;
}

export function readMap<T>(input: ProtocolReader, valueType: number, readValue: () => T): Map<string, T> {
  const { ktype, vtype, size } = input.readMapBegin();
  if (size < 0 || (size > 0 && (ktype !== WIRE_TYPE.string || vtype !== valueType))) {
    throw new Error('a map has a wrong size or type');
  }
  const map = new Map<string, T>();
  for (let entry = 0; entry < size; entry++) map.set(input.readString(), readValue());
  return map;
}

export function required<T>(value: T | undefined, field: string): T {
  if (value === undefined) throw new Error(`${field} is missing`);
  return value;
}
