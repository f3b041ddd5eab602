import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { runCli } from '../codegen/support/run-cli.js';
import { openWindFarm, type WindFarm } from './support/wind-farm.js';

const CHART = { model: 'Turbine', devices: [['north', 't1']], fields: ['power'], range: null, buckets: 100 };
const ROWS = { model: 'Turbine', devices: [], range: null, filters: [], sort: null, after: null };

/** `fetch` would not send a Host of our choice. */
async function request(url: string, headers = {}) {
  const [response] = (await once(get(url, { headers, agent: false }), 'response')) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

describe("the studio's HTTP server", () => {
  let farm: WindFarm;
  let url: string;
  before(async () => ({ url } = (farm = await openWindFarm('tree')).studio));
  afterEach(() => farm.proxy.restore());
  after(() => farm?.close());

  it('prints a loopback address, and answers nothing without its token', async () => {
    expect(url).to.match(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
    const { origin } = new URL(url);
    for (const path of [
      '/',
      '/main.js',
      '/api/overview',
      `/${'0'.repeat(32)}/api/overview`,
      `/${'é'.repeat(32)}/`,
    ]) {
      const { status, body } = await request(origin + path);
      expect([path, status]).to.deep.equal([path, 403]);
      expect(body).to.include('Open the address');
    }
    expect((await request(url)).status).to.equal(200);
  });

  it('refuses a foreign Host or Origin, even with the token', async () => {
    const { port, origin } = new URL(url);
    const statusWith = async (headers: object) => (await request(`${url}api/overview`, headers)).status;
    for (const Host of [`studio.example:${port}`, `127.0.0.1.example:${port}`])
      expect(await statusWith({ Host })).to.equal(403);
    for (const Origin of ['https://studio.example', 'null', 'http://127.0.0.1'])
      expect(await statusWith({ Origin })).to.equal(403);
    expect(await statusWith({ Origin: origin })).to.equal(200);
    expect(await statusWith({ Host: `localhost:${port}` })).to.equal(200);
  });

  it('takes only GET', async () => {
    for (const method of ['POST', 'PUT', 'DELETE'])
      expect((await fetch(farm.studio.apiUrl('rows', ROWS), { method })).status).to.equal(405);
  });

  it('sends a strict policy with every kind of response', async () => {
    for (const path of ['', 'api/overview', 'api/chart', 'nothing', '../']) {
      const { headers } = await request(url + path);
      expect(headers['content-security-policy'], path)
        .to.include("default-src 'none'")
        .and.not.match(/unsafe|\*|:\/\//);
      expect(headers).to.include({ 'referrer-policy': 'no-referrer', 'x-content-type-options': 'nosniff' });
    }
  });

  it("serves a page under 150 KB gzipped, with its libraries' licences", async () => {
    const files = await Promise.all(
      ['', 'main.js', 'main.css', 'icon.svg'].map((name) => request(url + name)),
    );
    expect(files.map(({ status }) => status)).to.deep.equal([200, 200, 200, 200]);
    expect(files.reduce((sum, { body }) => sum + gzipSync(body).length, 0)).to.be.below(150_000);
    expect(files[1]!.body).to.match(
      /\/\*! preact[^]*Permission is hereby[^]*\/\*! uplot[^]*Permission is hereby/,
    );
  });

  it('refuses bad requests and those past a limit, naming the cause', async () => {
    const filter = (property: string, value: string) => ({ property, operator: 'eq', value });
    const cases: [string, object | undefined, RegExp][] = [
      ['chart', undefined, /Invalid request/],
      ['chart', { ...CHART, buckets: 2001 }, /buckets.*2000/],
      ['chart', { ...CHART, devices: Array(9).fill(['a', 'b']) }, /devices: the limit is 8/],
      ['chart', { ...CHART, fields: Array(7).fill('power') }, /fields: the limit is 6/],
      ['chart', { ...CHART, range: { from: 2, to: 1 } }, /range: it must start before it ends/],
      ['chart', { ...CHART, devices: [['north']] }, /each of its keys: farm, id/],
      ['chart', { ...CHART, fields: ['farm'] }, /farm cannot be charted/],
      ['chart', { ...CHART, fields: ['__proto__'] }, /no property '__proto__'/],
      ['chart', { ...CHART, model: 'Pump' }, /no model 'Pump'/],
      ['rows', { ...ROWS, sql: 'DELETE' }, /Invalid sql/],
      ['rows', { ...ROWS, filters: Array(11).fill(filter('power', '1')) }, /filters: the limit is 10/],
      ['rows', { ...ROWS, filters: [filter('state', 'x'.repeat(1001))] }, /1000 characters/],
      ['rows', { ...ROWS, after: 'nonsense' }, /after/],
      ['csv', { ...ROWS, filters: [filter('power', '')] }, /power needs a number/],
    ];
    for (const [name, given, message] of cases) {
      const { status, body } = await request(farm.studio.apiUrl(name, given));
      expect(status, body).to.equal(400);
      expect(JSON.parse(body).error).to.match(message);
    }
  });

  for (const [name, given, limit] of [
    ['chart', CHART, 16],
    ['csv', ROWS, 4],
  ] as const) {
    it(`runs ${limit} ${name} requests at once, and cancels those whose tab closes`, async () => {
      farm.proxy.stall();
      const tab = new AbortController();
      const sent = Array.from({ length: limit + 1 }, () =>
        fetch(farm.studio.apiUrl(name, given), { signal: tab.signal }),
      );
      expect((await Promise.race(sent)).status).to.equal(429);

      tab.abort();
      await Promise.allSettled(sent);
      // IoTDB still answers nothing, so only cancelling can have made room.
      let status = 429;
      for (let tries = 0; status === 429 && tries < 100; tries++) {
        await sleep(20);
        status = (await request(farm.studio.apiUrl(name, { ...given, model: 'Pump' }))).status!;
      }
      expect(status).to.equal(400);
    });
  }

  it('breaks a download that IoTDB cuts short, so that no part passes for the whole', async () => {
    const before = farm.proxy.bytes.toClient;
    await (await fetch(farm.studio.apiUrl('csv', ROWS))).text();
    const cut = farm.proxy.cutAfter(Math.floor((farm.proxy.bytes.toClient - before) * 0.9), 'toClient');
    const outcome = fetch(farm.studio.apiUrl('csv', ROWS)).then((response) => response.text());
    await cut;
    await farm.proxy.refuse();
    expect(await outcome.catch((error) => error)).to.be.instanceOf(Error);
  });

  it('reports an outage without the password, and recovers', async () => {
    await farm.proxy.refuse();
    const replies = [await request(`${url}api/ping`), await request(farm.studio.apiUrl('csv', ROWS))];
    expect(replies.map(({ status }) => status)).to.deep.equal([503, 503]);
    await farm.proxy.restore();
    const sent = [replies, await farm.studio.ask('overview'), await farm.studio.ask('chart', CHART)];
    const { password } = new URL(farm.proxy.url);
    // The default password is also the first node of every path.
    expect(JSON.stringify(sent).replaceAll('root.', '')).to.not.include(password);
  });

  it('says when its port is taken', async () => {
    const { code, stderr } = await runCli(
      ['studio', '--port', new URL(url).port, '--url', farm.namespace.url],
      {
        cwd: farm.project.dir,
      },
    );
    expect(code).to.equal(2);
    expect(stderr).to.match(/Port \d+ is in use/);
  });

  it('ends quietly on Ctrl-C', async () => {
    const { code, stderr } = await farm.studio.stop();
    expect(code).to.equal(0);
    expect(stderr.replace(/^A download failed: .*\n/, '')).to.equal('');
  });
});
