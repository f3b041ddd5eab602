import { ConnectionError, Tablet, TSDataType } from '../../src/session/index.js';
import { Connection } from '../../src/rpc/connection.js';
import { BINARY } from '../../src/rpc/protocols.js';
import { statusError } from '../../src/session/status/status.js';
import { ByteWriter } from '../../src/wire/byte-writer.js';
import * as rpc from '../../thrift/stubs.generated.js';
import { sharedServer } from '../support/servers.js';
import type { Reproductions, Step } from './reproduction.js';

const { INT32 } = TSDataType;

/** Sends a tablet of the INT32 columns a and b, with its bytes as they are given. */
function rawTablet(times: number[], valuesHex: string): Step {
  return (session, expand) =>
    session.insertEncodedTablets([
      {
        target: expand('$path.d'),
        schema: { measurements: ['a', 'b'], types: [INT32, INT32], aligned: false },
        rowCount: times.length,
        timestamps: Buffer.from(times.map((time) => time.toString(16).padStart(16, '0')).join(''), 'hex'),
        values: Buffer.from(valuesHex.replaceAll(' ', ''), 'hex'),
      },
    ]);
}

/** Sends a Thrift request that this client never sends. The outcome is the number of rows in the reply. */
async function rawCall(method, fields: object) {
  const { host, port, username, password } = await sharedServer();
  const settings = {
    protocol: BINARY,
    tls: undefined,
    bufferSize: 1024,
    maxFrameSize: 1 << 20,
    timeout: 60_000,
  };
  const connection = new Connection({ host, port }, settings);
  try {
    const { sessionId } = await connection.call(rpc.openSession, {
      client_protocol: 2,
      zoneId: 'UTC',
      username,
      password,
    });
    const statementId = await connection.call(rpc.requestStatementId, sessionId!);
    const reply: any = await connection.call(method, { sessionId, statementId, fetchSize: 10, ...fields });
    const error = statusError(reply.status ?? reply, connection.label);
    if (error) throw error;
    // A block starts with its number of columns, a byte for each, and its number of rows.
    const blocks: Buffer[] = (reply.queryResult ?? []).map((block) => Buffer.from(block));
    return { rows: [[blocks.reduce((sum, block) => sum + block.readInt32BE(4 + block.readInt32BE(0)), 0)]] };
  } finally {
    connection.destroy(new ConnectionError('CLOSED', 'The call is over.'));
  }
}

/** `querySchemaTemplate` for the names of all templates. Our IDL leaves it out. The reply is skipped. */
const QUERY_TEMPLATE = {
  name: 'querySchemaTemplate',
  write(out, { sessionId }) {
    const [I32, I64, STRING, STRUCT] = [8, 10, 11, 12];
    out.writeFieldBegin('req', STRUCT, 1);
    out.writeFieldBegin('sessionId', I64, 1);
    out.writeI64(sessionId);
    out.writeFieldBegin('name', STRING, 2);
    out.writeString('');
    out.writeFieldBegin('queryType', I32, 3);
    out.writeI32(4);
    out.writeFieldStop();
    out.writeFieldStop();
  },
  read: (input) => (input.skip(12), { code: 200 }),
};

/** A template with the INT32 measurement z in the group g, which is not aligned. */
function nestedTemplate(name: string): Uint8Array {
  const out = new ByteWriter(64);
  out.writeText(name);
  for (const text of ['g', 'z']) {
    out.writeByte(0);
    out.writeText(text);
  }
  out.write(Uint8Array.of(INT32, 0, 0));
  return out.toBytes();
}

export const NATIVE: Reproductions = {
  'unsorted-tablet': {
    setUp: [rawTablet([3, 1, 2], '00000003 00000001 00000002'.repeat(2)), 'FLUSH $database'],
    query: 'SELECT a FROM $path.d WHERE time < 3',
    right: '1 2',
    wrong: /^(|2|1|3 1 2)$/,
  },
  'nan-hides-page': {
    setUp: [
      (session, expand) => {
        const tablet = new Tablet(expand('$path.d'), [{ name: 'a', type: TSDataType.DOUBLE }], 10_002);
        // A page has 10,000 rows.
        for (let time = 0; time < 10_002; time++) tablet.addRow(time, [[NaN, 7][time - 10_000] ?? 1]);
        return session.insertAlignedTablet(tablet);
      },
      'FLUSH $database',
    ],
    query: 'SELECT a FROM $path.d WHERE a > 5',
    right: '7',
    wrong: '',
  },
  'long-bitmap': {
    setUp: [],
    async query(session, expand) {
      // In each column the second row is null, and the bitmap has one byte too many.
      await rawTablet([1, 2], '00000001 00000000'.repeat(2) + '01 02 00'.repeat(2))(session, expand);
      return session.queryRows(expand('SELECT b FROM $path.d'));
    },
    right: /answered|^1$/,
    wrong: '1 0',
  },
  'dropped-query': {
    setUp: [],
    query: () => rawCall(rpc.fetchResultsV2, { statement: '', queryId: 2n ** 62n, isAlign: true }),
    right: /answered/,
    wrong: '0',
  },
  'last-query-backticks': {
    setUp: ['INSERT INTO $path.`a.b` (time, a) VALUES (1, 1)'],
    query: (_, expand) =>
      rawCall(rpc.executeFastLastDataQueryForOneDeviceV2, {
        db: expand('$database'),
        deviceId: expand('$path.`a.b`'),
        sensors: ['a'],
        legalPathNodes: true,
      }),
    right: '1',
    wrong: '0',
  },
  'template-query-leak': {
    setUp: [() => rawCall(QUERY_TEMPLATE, {})],
    async query(session) {
      const { rows } = await session.queryRows('SHOW QUERIES');
      const leaked = rows.filter((row) => row[3] === 'UNKNOWN');
      return { rows: [[leaked.length > 0]] };
    },
    right: 'false',
    wrong: 'true',
  },
  'template-groups': {
    setUp: [
      (_, expand) =>
        rawCall(rpc.createSchemaTemplate, {
          name: expand('$name'),
          serializedTemplate: nestedTemplate(expand('$name')),
        }),
      'SET DEVICE TEMPLATE $name TO $path',
      'INSERT INTO $path.d.g (time, z) VALUES (1, 1)',
    ],
    // A write to the group's measurement finds none, and so adds one to the template.
    query: 'SHOW NODES IN DEVICE TEMPLATE $name',
    right: /^g\.z,INT32\S*$/,
    wrong: /(^| )z,/,
  },
};
