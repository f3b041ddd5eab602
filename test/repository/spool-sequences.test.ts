import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { spoolFixture } from './support/spool-fixture.js';
import { BOTH_MODELS, modelOf, open, simpleMembers } from './support/subjects.js';

const SCRIPT = new URL('./support/driven-process.ts', import.meta.url);
const STEPS = Object.entries({
  write: 20,
  flush: 8,
  reopen: 5,
  linkDown: 4,
  linkUp: 6,
  closePool: 1,
  kill: 2,
  push: 1,
}).flatMap(([step, count]) => Array(count).fill(step));
/** Few devices and times, so that many rows overwrite earlier ones and their order shows. */
const points = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(150)), {
  minLength: 1,
  maxLength: 40,
  size: 'max',
});
const sequence = fc.tuple(
  fc.shuffledSubarray(STEPS, { minLength: STEPS.length }),
  fc.array(points, { minLength: STEPS.length, maxLength: STEPS.length }),
);
/** More are run with `SPOOL_SEEDS=20`. */
const SEEDS = Number(process.env.SPOOL_SEEDS ?? 1);

describe('a spooled writer under a random sequence of calls and faults', () => {
  const fixture = spoolFixture();
  let child;
  afterEach(() => child.kill('SIGKILL'));

  const reply = () =>
    new Promise((resolve, reject) => {
      child
        .removeAllListeners('exit')
        .once('exit', (code) => reject(new Error(`The writer ended with ${code}.`)));
      child.once('message', resolve);
    });
  const ask = (command, rows?) => (child.send({ command, rows }), reply());
  const kill = () => (child.kill('SIGKILL'), once(child, 'exit'));

  for (const [at, storage] of BOTH_MODELS.entries()) {
    for (let seed = 1 + at; seed <= 2 * SEEDS; seed += 2) {
      it(`stores the last value of every accepted row (${storage}, seed ${seed})`, async () => {
        const { spool, proxy } = fixture;
        const model = modelOf(storage, simpleMembers());
        const { db, repo, stored } = await open(model, { push: false });
        const start = () => {
          child = fork(SCRIPT, [JSON.stringify({ ...model, url: proxy.url, spool })], {
            execArgv: ['--import', 'tsx'],
          });
          return reply();
        };
        const accepted = new Map();
        let value = 0;
        const [[steps, batches]] = fc.sample(sequence, { seed, numRuns: 1 });
        const actions = {
          async write() {
            const rows = batches.pop().map(([id, time]) => ({ id, time, value: value++ }));
            await ask('write', rows);
            for (const row of rows)
              accepted.set(`${row.id} ${row.time}`, [row.id, BigInt(row.time), row.value]);
          },
          linkDown: () => proxy.refuse(),
          linkUp: () => proxy.restore(),
          kill: () => kill().then(start),
          push: () => db.schema.push(),
        };

        await proxy.restore();
        await start();
        for (const step of steps) await (actions[step]?.() ?? ask(step));
        await kill();
        await repo.writer({ spool }).close();
        const expected = [...accepted.values()].sort(
          (a, b) => a[0].localeCompare(b[0]) || Number(a[1] - b[1]),
        );
        expect(await stored(), steps.join(' ')).to.deep.equal(expected);
        expect(readdirSync(spool)).to.deep.equal([]);
      });
    }
  }
});
