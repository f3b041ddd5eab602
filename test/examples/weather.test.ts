import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { CHECKOUT, outputOf, run } from '../codegen/support/run-cli.js';
import { sharedServer } from '../support/servers.js';

describe('the weather example', () => {
  it("prints each city's monthly means, equal to those computed straight from the file", async () => {
    const { scripts } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
    expect(scripts.start).to.include('npm run --silent weather');
    const env = { IOTDB_URL: (await sharedServer()).url, TZ: 'America/Los_Angeles' };
    const shell =
      process.platform === 'win32' ? ['cmd', ['/c', 'npm run weather']] : ['npm', ['run', 'weather']];
    const output = await outputOf(run(...shell, { cwd: CHECKOUT, env }));
    expect(output).to.include('Inserted 2922 ').and.include('█');

    const days = new Map();
    const lines = readFileSync(join(CHECKOUT, 'node_modules/vega-datasets/data/weather.csv'), 'utf8')
      .trim()
      .split('\n');
    for (const [city, date, , high, low] of lines.slice(1).map((line) => line.split(','))) {
      const month = `${city} ${date.slice(0, 7)}`;
      days.set(month, [...(days.get(month) ?? []), (Number(high) + Number(low)) / 2]);
    }

    const seattle = lines.map((line) => line.split(',')).filter(([city]) => city === 'Seattle');
    const temperatures = seattle
      .map(([, , , high, low]) => (Number(high) + Number(low)) / 2)
      .sort((a, b) => a - b);
    const wetDays = seattle.slice(0, -1).filter(([, , precipitation]) => Number(precipitation) > 0).length;
    expect(output).to.include(`Seattle: median ${temperatures[730].toFixed(1)} °C, ${wetDays} wet days`);

    const printed = new Map();
    let city;
    for (const line of output.split('\n')) {
      city = /^(.+): monthly mean/.exec(line)?.[1] ?? city;
      const [year, ...means] = /^\d{4} /.test(line) ? line.split(/ +/) : [];
      means.forEach((mean, at) =>
        printed.set(`${city} ${year}-${String(at + 1).padStart(2, '0')}`, Number(mean)),
      );
    }
    expect([...printed.keys()])
      .to.have.length(96)
      .and.have.members([...days.keys()]);
    for (const [month, values] of days) {
      expect(printed.get(month), month).to.be.closeTo(
        values.reduce((a, b) => a + b) / values.length,
        0.00501,
      );
    }
  });
});
