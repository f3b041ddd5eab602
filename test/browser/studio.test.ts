import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import type { Browser, Locator, Page } from 'playwright-core';
import { outputOf, runCli } from '../codegen/support/run-cli.js';
import {
  DEVICES,
  GAP,
  KINDS,
  MARKUP,
  openWindFarm,
  POINTS,
  SPIKE,
  type WindFarm,
} from '../studio/support/wind-farm.js';
import { launchChromium } from './support/chromium.js';

const T1 = `device=${encodeURIComponent('["north","t1"]')}`;

/** Whether the canvas has a coloured pixel near that part of the plot's width. Grid and labels are grey. */
function isDrawnAt(panel: Locator, part: number, onlyBlue = false): Promise<boolean> {
  return panel.evaluate(
    (element: any, [part, onlyBlue]: any) => {
      const { offsetLeft, offsetWidth } = element.querySelector('.u-over');
      const canvas = element.querySelector('canvas');
      const { data } = canvas
        .getContext('2d')
        .getImageData(offsetLeft + part * offsetWidth - 2, 0, 5, canvas.height);
      return data.some(
        (red: number, at: number) =>
          at % 4 === 0 &&
          data[at + 3] > 100 &&
          (onlyBlue ? data[at + 2] - red : Math.abs(red - data[at + 2])) > 60,
      );
    },
    [part, onlyBlue],
  );
}

describe('the studio in a browser', () => {
  let browser: Browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());

  for (const kind of KINDS) {
    describe(`on a ${kind} model`, () => {
      let farm: WindFarm;
      let page: Page;
      let faults: string[];
      const open = (query: string) => page.goto(`${farm.studio.url}?${query}`);
      const button = (name: string) => page.getByRole('button', { name, exact: true });
      const shows = (text: string | RegExp) => page.getByText(text).first().waitFor();
      const panel = (name: string) => page.getByRole('region', { name, exact: true });
      const column = (at: number) => page.locator(`tbody td:nth-child(${at})`).allTextContents();
      const firstRowHas = (text: string) => page.locator('tbody tr:first-child', { hasText: text }).waitFor();
      const clock = (at: number) => new Date(farm.timeAt(at)).toISOString().slice(0, 19).replace('T', ' ');

      before(async () => {
        farm = await openWindFarm(kind);
        const permissions = ['clipboard-read', 'clipboard-write'];
        page = await browser.newPage({
          viewport: { width: 1280, height: 1000 },
          timezoneId: 'UTC',
          locale: 'en-US',
          permissions,
        });
        page.on('pageerror', (error) => faults.push(error.message));
        page.on(
          'console',
          (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()),
        );
        page.on(
          'request',
          (request) => request.url().startsWith(farm.studio.url) || faults.push(request.url()),
        );
      });
      beforeEach(() => (faults = []));
      afterEach(async () => {
        await farm.proxy.restore();
        expect(faults).to.deep.equal([]);
      });
      after(async () => {
        await page?.close();
        await farm?.close();
      });

      it('pages, sorts and searches the fleet, and keeps markup as text', async () => {
        await open('');
        await shows(`1–50 of ${DEVICES} devices`);
        await shows('transforms are not applied');
        expect(await page.locator('tbody tr').nth(3).innerText()).to.match(
          /south\s+t4\s+4 h ago.*104\s+8\.6\s+running/s,
        );
        await button('Next page').click();
        await shows(`51–${DEVICES} of`);
        await button('Last seen').click();
        await firstRowHas(MARKUP);
        expect(await page.locator('main img').count()).to.equal(0);

        await page.getByRole('searchbox').fill('SOUTH t6');
        await shows('1–5 of 5 devices');
        await page.reload();
        await shows('1–5 of 5 devices');
        expect(await column(3)).to.deep.equal(['t63', 't62', 't61', 't60', 't6']);
        await page.getByRole('searchbox').fill('nothing');
        await shows('No device matches');
      });

      it("leaves a device's gap open where another device has points", async () => {
        await open(`view=chart&${T1}&${T1.replace('t1', 't2')}&field=power`);
        await panel('power').getByText('to 2,950').waitFor();
        const inGap = (GAP.from + (GAP.to - GAP.from) / 4) / POINTS;
        expect(await isDrawnAt(panel('power'), 0.2, true)).to.equal(true);
        expect(await isDrawnAt(panel('power'), inGap)).to.equal(true);
        expect(await isDrawnAt(panel('power'), inGap, true)).to.equal(false);
      });

      it('draws a spike, gaps and bands, and zooms by dragging', async () => {
        await open(`view=chart&${T1}&field=power&field=state&field=online`);
        await panel('power').getByText('to 2,950').waitFor();
        await panel('state').getByText('fault').waitFor();
        for (const name of ['power', 'state', 'online']) {
          expect(await isDrawnAt(panel(name), 0.2), name).to.equal(true);
          expect(await isDrawnAt(panel(name), (GAP.from + GAP.to) / 2 / POINTS), name).to.equal(false);
        }

        const box = (await panel('power').locator('.u-over').boundingBox())!;
        const x = box.x + (box.width * SPIKE) / POINTS;
        await page.mouse.move(x - 20, box.y + 50);
        await panel('state').getByText('north / t1').waitFor();
        await page.mouse.down();
        await page.mouse.move(x + 20, box.y + 50, { steps: 2 });
        const [response] = await Promise.all([page.waitForResponse(/api\/chart/), page.mouse.up()]);
        const { span, panels } = await response.json();
        const stored = farm.rows.filter(
          ({ id, time }) => id === 't1' && +time >= span.from && +time < span.to,
        );
        expect(stored.length).to.be.within(200, 500);
        expect(panels[0].lines[0].values)
          .to.deep.equal(stored.map(({ power }) => power))
          .and.include(2950);

        await page.mouse.move(0, 0);
        await page.goBack();
        await shows(`${clock(0)} to ${clock(POINTS - 1)}`);
        await page.getByLabel('Time zone').selectOption('Asia/Tokyo');
        await shows(`${clock(9 * 360)} to`);
      });

      it('drops the reading under the pointer when the chart is drawn again', async () => {
        await open(`view=chart&${T1}&field=power`);
        await panel('power').locator('.u-over').hover();
        await shows(/^[\d-]+ [\d:]+$/);
        await button('Zoom in').press('Enter');
        await shows(/^[\d-]+ [\d:]+ to /);
        await page.mouse.move(0, 0);
      });

      it('goes from the fleet to a chart and its code by keyboard', async () => {
        await open('');
        await page.getByRole('checkbox', { name: 'Choose north / t2' }).press('Space');
        await page.keyboard.press('Tab');
        await page.keyboard.press('Enter');
        await panel('power').getByText('north / t2').waitFor();
        await button('Device').press('Enter');
        await page.getByRole('checkbox', { name: 'north / t3' }).press('Space');
        await page.keyboard.press('Escape');
        await panel('power').getByText('north / t3').waitFor();
        await button('Zoom in').press('Enter');
        await page.waitForURL(/from=/);

        await button('Code').press('Enter');
        await page.keyboard.press('Enter');
        await shows('Copied');
        expect(await page.evaluate('navigator.clipboard.readText()'))
          .to.include(".downsample('power'")
          .and.include("id: 't3'");
        await button('SQL').press('Enter');
        expect(await page.locator('dialog pre').innerText()).to.match(/^SELECT/);
      });

      it('pages and filters the table, and downloads all of the selection', async () => {
        await open(`view=table&${T1}`);
        await firstRowHas(clock(POINTS - 1));
        await button('Next page').click();
        await firstRowHas(clock(POINTS - 51));
        await button('Previous page').click();
        await firstRowHas(clock(POINTS - 1));

        await button('Filter').click();
        await page.getByLabel('Test').selectOption('gt');
        await page.getByRole('textbox', { name: 'Value' }).fill('1900');
        await button('Add filter').click();
        const wanted = farm.rows.filter(({ id, power }) => id === 't1' && power > 1900).reverse();
        await firstRowHas(wanted[0]!.time.toISOString().slice(11, 19));
        expect(await column(4)).to.deep.equal(wanted.slice(0, 50).map(({ power }) => String(power)));
        const [download] = await Promise.all([
          page.waitForEvent('download'),
          page.getByRole('link', { name: 'CSV' }).click(),
        ]);
        expect((await text(await download.createReadStream())).trim().split('\n')).to.have.length(
          wanted.length + 1,
        );

        await button('Custom').click();
        await page.getByLabel('From').fill('2001-01-01T00:00');
        await page.getByLabel('To', { exact: true }).fill('2001-01-02T00:00');
        await button('Apply').click();
        await shows('No rows');
        await open('view=table&filter=["power","gt","much"]');
        await shows("needs a number, not 'much'");
      });

      it('follows new rows in live mode, through an outage', async () => {
        await open(`view=chart&${T1}&field=power`);
        await button('Live').click();
        await page.waitForURL(/last=900000&live/);
        await farm.proxy.refuse();
        await shows('IoTDB is not answering');
        await farm.turbines.insert({ ...farm.rows[0], time: new Date(), power: 7777 });
        await farm.proxy.restore();
        await shows('to 7,777');
        await page.getByText('IoTDB is not answering').waitFor({ state: 'detached' });
      });

      it('shows drift and pending migrations', async () => {
        await open('view=schema');
        await shows('The server matches the models');
        await shows('transform not applied');
        await shows('There are no migration files');

        await outputOf(runCli(['migrate', 'new', 'first'], { cwd: farm.project.dir }));
        const { name } = farm.namespace;
        if (kind === 'tree')
          await farm.db.pool.executeNonQueryStatement(
            `ALTER DEVICE TEMPLATE ${name}_wind_turbines ADD (extra DOUBLE)`,
          );
        else
          await farm.db.tablePool.executeNonQueryStatement(
            `ALTER TABLE ${name}_wind.turbines ADD COLUMN extra DOUBLE`,
          );
        await button('Compare again').click();
        await panel('Migrations').getByText('1 pending').waitFor();
        await shows('0001_first');
        expect(await panel('Drift').innerText()).to.include('extra');
      });

      it('fits a phone in the dark', async () => {
        await page.setViewportSize({ width: 375, height: 700 });
        await page.emulateMedia({ colorScheme: 'dark' });
        await open(T1);
        for (const name of ['Fleet', 'Chart', 'Table', 'Schema']) {
          await page.getByRole('link', { name, exact: true }).click();
          await page.locator(`main.${name.toLowerCase()} .outcome[aria-busy=false]`).waitFor();
          const widths =
            '[document.documentElement, document.querySelector("main")].map((it) => it.scrollWidth)';
          expect(await page.evaluate(widths), name).to.deep.equal([375, 375]);
        }
        const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
        expect(await background()).to.equal('rgb(14, 17, 23)');
        await button('Light theme').click();
        await button('Dark theme').waitFor();
        expect(await background()).to.equal('rgb(246, 247, 250)');
      });
    });
  }
});
