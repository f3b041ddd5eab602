import { join } from 'node:path';
import { expect } from 'chai';
import { CHECKOUT, outputOf, run, start } from '../codegen/support/run-cli.js';
import { eventually } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';

describe('the example', () => {
  let options, running;
  before(async () => {
    options = { cwd: CHECKOUT, env: { IOTDB_URL: (await sharedServer()).url, PORT: '0', ROWS: '50000' } };
    await outputOf(
      run(process.execPath, [join(CHECKOUT, 'node_modules/typescript/bin/tsc'), '-p', 'examples'], options),
    );
  });
  afterEach(() => running?.child.kill('SIGKILL'));

  const launch = (name) => (running = start(process.execPath, [`examples/dist/${name}/main.js`], options));
  async function interrupt() {
    running.child.kill('SIGINT');
    const { code, stderr } = await running.exited;
    if (process.platform !== 'win32') expect({ code, stderr }).to.deep.equal({ code: 0, stderr: '' });
  }

  it('mqtt-gateway stores every good message from a real broker, and skips the bad one', async () => {
    const output = await outputOf(launch('mqtt-gateway').exited);
    expect(output).to.match(/Skipped a message on sensors\/roof: .*celsius must not be greater than 120/);
    for (const sensor of ['boiler', 'cellar', 'roof'])
      expect(output).to.include(`${sensor}: 200 readings, at most 25.0`);
  });

  it('move-to-table copies a tree model and verifies every row', async () => {
    expect(await outputOf(launch('move-to-table').exited)).to.match(
      /Copied 50000 rows\.\nVerified 50000 rows/,
    );
  });

  it('native-api reads back what it wrote', async () => {
    expect((await outputOf(launch('native-api').exited)).trim().split('\n')).to.deep.equal([
      '49000: 24.5, 49',
      '50000: null, 50',
      '51000: 25.5, 51',
      'from 0: 99 values of force',
      'from 100000: 98 values of force',
      'from 200000: 98 values of force',
    ]);
  });

  it('nestjs-api takes readings, refuses bad ones, and answers queries', async () => {
    const [url] = await launch('nestjs-api').printed(/http:\/\/127\.0\.0\.1:\d+/);
    const post = (path, body) =>
      fetch(url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
    const get = async (path) => (await fetch(url + path)).json();
    const reading = (minute, watts) => ({ meter: 'm 1', time: `2025-01-01T10:${minute}:00.000Z`, watts });

    expect(await (await post('/readings/batch', [reading(10, 100), reading(20, 200)])).json()).to.deep.equal({
      rows: 2,
    });
    expect((await post('/readings', { ...reading(30, 600), note: 'peak' })).status).to.equal(202);
    expect((await post('/readings', reading(40, -1))).status).to.equal(400);
    expect((await post('/readings', { ...reading(40, 1), meter: 'root' })).status).to.equal(400);
    await eventually(async () => (await get('/readings/latest'))[0].watts === 600);

    expect(await get('/readings/latest')).to.deep.equal([{ ...reading(30, 600), note: 'peak' }]);
    expect(await get('/readings/m%201/means?from=2025-01-01T00:00Z&to=2025-01-02T00:00Z')).to.deep.equal([
      { time: '2025-01-01T10:00:00.000Z', watts: 300, samples: 3 },
    ]);
    expect(await get('/readings/m%201/means?from=yesterday')).to.include({ statusCode: 400 });
    const upload = (body) =>
      fetch(`${url}/readings/csv`, { method: 'POST', headers: { 'content-type': 'text/csv' }, body });
    expect(await (await upload('Meter;Time;Watts\nm2;2025-01-01T10:00Z;1,5\n')).json()).to.deep.equal({
      rows: 1,
    });
    const refused = await upload(`meter,time,watts\n${'m2,never,1\n'.repeat(20_000)}`);
    expect((await refused.json()).message).to.include("line 2, column 'time'");
    expect(await (await fetch(`${url}/readings/m2/csv`)).text()).to.equal(
      'meter,time,watts,note\nm2,2025-01-01T10:00:00.000Z,1.5,\n',
    );
    expect((await get('/health')).pingMs).to.be.above(0);
    await interrupt();
  });

  it('live-chart serves its page and downsampled series', async () => {
    const [url] = await launch('live-chart').printed(/http:\/\/127\.0\.0\.1:\d+/);
    const series = async (buckets) => (await fetch(`${url}/series?seconds=60&buckets=${buckets}`)).json();
    await eventually(async () => (await series(6000)).cpu[0].length > 8);

    const { cpu, memory, from, to } = await series(1);
    for (const [times, values] of [cpu, memory]) {
      expect(times).to.have.length.within(2, 4);
      for (const time of times) expect(time).to.be.within(from, to);
      for (const value of values) expect(value).to.be.within(0, 100);
    }
    for (const path of ['/', '/uplot.js']) expect(await (await fetch(url + path)).text()).to.include('uPlot');
    expect((await fetch(`${url}/series?seconds=x`)).status).to.equal(400);
    await interrupt();
  });
});
