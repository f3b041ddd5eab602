import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { expect } from 'chai';
import fc from 'fast-check';
import { IoTDBError, Session, type SessionOptions, Tablet } from '../../src/session/index.js';
import type { ServerAddress } from '../../src/testing/index.js';
import { uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { microCompactServer, sharedServer } from '../support/servers.js';
import { optionsFor, select } from './support/fixtures.js';
import { i32, onFrames } from './support/stand-in.js';
import { NAMES, ROWS, SCHEMAS, TYPE_NAMES } from './support/ten-types.js';

const framed = (body: Buffer) => Buffer.concat([i32(body.length), body]);
/** After the login, the statement id and the server's properties. */
const RESULT = 3;

const SERVERS: [string, () => Promise<ServerAddress>, SessionOptions][] = [
  ['binary', sharedServer, {}],
  ['compact', microCompactServer, { enableRPCCompression: true }],
];

for (const [protocol, startServer, protocolOptions] of SERVERS) {
  describe(`a real ${protocol} reply that is damaged`, () => {
    const database = `root.${uniqueName('damaged')}`;
    const sql = `SELECT * FROM ${database}.d ALIGN BY DEVICE`;
    const recorded: Buffer[] = [];
    const open = new Set<Socket>();
    let serve: (socket: Socket) => void;
    let options: SessionOptions;
    const listener = createServer({ noDelay: true }, (socket) => {
      open.add(socket);
      serve(socket.on('error', () => {}).on('close', () => open.delete(socket)));
    });

    /** Plays the recording back, with `bytes` in place of one reply. */
    function replay(position: number, bytes: Buffer, thenEnd = false): Session {
      serve = (socket) => {
        let turn = 0;
        onFrames(socket, () => {
          const at = turn++;
          if (at === position) socket.write(bytes);
          else if (recorded[at]) socket.write(framed(recorded[at]));
          if (!recorded[at] || (at === position && thenEnd)) socket.end();
        });
      };
      return new Session(options);
    }

    before(async () => {
      const real = await startServer();
      await once(listener.listen(0, '127.0.0.1'), 'listening');
      const direct = { ...optionsFor(real), ...protocolOptions };
      const nodeUrls = [`127.0.0.1:${(listener.address() as AddressInfo).port}`];
      options = { ...direct, nodeUrls, enableRedirection: false, retry: { attempts: 1 } };
      const admin = new Session(direct);
      await admin.createDatabase(database);
      await admin.executeNonQueryStatement(
        `CREATE ALIGNED TIMESERIES ${database}.d(${NAMES.map((name, at) => `${name} ${TYPE_NAMES[at]}`).join()})`,
      );
      const tablet = new Tablet(`${database}.d`, SCHEMAS);
      ROWS.forEach((row, time) => tablet.addRow(time, row));
      await admin.insertAlignedTablet(tablet);

      serve = (socket) => {
        const upstream = connect(real.port, real.host).on('error', () => {});
        onFrames(upstream, (frame) => recorded.push(frame));
        socket.pipe(upstream).pipe(socket);
      };
      const recorder = new Session(options);
      await select(recorder, sql);
      await recorder.close();
      await admin.deleteDatabase(database);
      await admin.close();
    });
    after(() => once(listener.close(), 'close'));

    it('is read whole when it is not', async () => {
      const session = replay(RESULT, framed(recorded[RESULT]!));
      expect(await select(session, sql)).to.have.length(ROWS.length);
      await session.close();
    });

    it('gives an error and a closed connection when it is short, whatever its frame says', async () => {
      const cuts = fc.sample(fc.tuple(fc.nat(RESULT), fc.nat(), fc.boolean()), { seed: 4, numRuns: 150 });
      for (const [position, seed, honest] of cuts) {
        const whole = recorded[position]!;
        const part = whole.subarray(0, seed % whole.length);
        const session = replay(
          position,
          Buffer.concat([i32(honest ? part.length : whole.length), part]),
          !honest,
        );
        await failure(select(session, sql), { name: 'ConnectionError' });
        await eventually(() => expect(open.size).to.equal(0));
        await session.close();
      }
    });

    it('gives rows or an error of ours when bytes are changed, and closes the connection over nonsense', async () => {
      const patch = fc.constantFrom(
        '00',
        '01',
        '04',
        '0f',
        '7f',
        '80',
        'ff',
        '7fffffff',
        'ffffffff',
        '00ffffff',
        'ffffffff07',
      );
      const position = fc.oneof(
        { weight: 4, arbitrary: fc.constant(RESULT) },
        { weight: 1, arbitrary: fc.nat(RESULT) },
      );
      let refused = 0;
      for (const [at, seed, hex] of fc.sample(fc.tuple(position, fc.nat(), patch), {
        seed: 4,
        numRuns: 500,
      })) {
        const bytes = Buffer.from(recorded[at]!);
        bytes.write(hex, seed % bytes.length, 'hex');
        const session = replay(at, framed(bytes));
        const outcome = await select(session, sql).catch((error: IoTDBError) => error);
        if (Array.isArray(outcome)) expect(outcome.length).to.be.at.most(ROWS.length);
        else expect(outcome).to.be.instanceOf(IoTDBError);
        if (!Array.isArray(outcome) && outcome.code === 'PROTOCOL_ERROR') {
          refused++;
          await eventually(() => expect(open.size).to.equal(0));
        }
        await session.close();
      }
      expect(refused).to.be.above(100);
    });

    it('is refused by its first four bytes when they promise too much', async () => {
      for (const length of [2 ** 26 + 1, -1]) {
        await failure(select(replay(RESULT, i32(length)), sql), { code: 'FRAME_TOO_LARGE' });
      }
    });
  });
}
