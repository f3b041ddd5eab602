import { takeBackRequire } from './lend-require.js';
import genericPool from 'generic-pool';
// The package's index would also load its servers, HTTP and WebSocket.
// @ts-expect-error thrift has no types.
import binaryProtocol from 'thrift/lib/nodejs/lib/thrift/binary_protocol.js';
// @ts-expect-error thrift has no types.
import compactProtocol from 'thrift/lib/nodejs/lib/thrift/compact_protocol.js';
import type { ProtocolReader, ProtocolWriter } from '../../thrift/protocol.js';

takeBackRequire();

type ProtocolClass = new <Transport>(
  transport: Transport,
) => ProtocolReader & ProtocolWriter & { readonly trans: Transport };

export const TBinaryProtocol = binaryProtocol as ProtocolClass;
export const TCompactProtocol = compactProtocol as ProtocolClass;
export const { createPool } = genericPool;
