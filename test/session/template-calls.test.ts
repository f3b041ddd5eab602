import { expect } from 'chai';
import {
  CompressionType,
  InternalNode,
  MeasurementNode,
  quoteNode,
  Template,
  TSDataType,
  TSEncoding,
} from '../../src/session/index.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { newDevice, onSessionAndPool, rampTablet, select } from './support/fixtures.js';

function templateOf(name: string, aligned: boolean): Template {
  const template = new Template(name, aligned);
  template.addToTemplate(
    new MeasurementNode('speed', TSDataType.FLOAT, TSEncoding.PLAIN, CompressionType.ZSTD),
  );
  template.addToTemplate(new MeasurementNode('spin', TSDataType.INT64));
  template.addToTemplate(new MeasurementNode('`x 1`', TSDataType.TEXT));
  template.addToTemplate(new MeasurementNode('gone', TSDataType.TEXT));
  template.deleteFromTemplate('gone');
  return template;
}

onSessionAndPool('the template calls', (client) => {
  for (const aligned of [true, false]) {
    it(`takes ${aligned ? 'an aligned' : 'a plain'} template with an odd name through its whole life`, async () => {
      const [c, name, path] = [client(), uniqueName('odd `name`'), newDevice()];
      await c.insertTablet(rampTablet(newDevice(), 1));
      await c.createSchemaTemplate(templateOf(name, aligned));
      expect(await c.showAllTemplates()).to.include(name);
      expect(await select(c, `SHOW NODES IN DEVICE TEMPLATE ${quoteNode(name)}`)).to.have.deep.members([
        ['speed', 'FLOAT', 'PLAIN', 'ZSTD'],
        ['spin', 'INT64', 'TS_2DIFF', 'LZ4'],
        ['`x 1`', 'TEXT', 'PLAIN', 'LZ4'],
      ]);

      await c.setSchemaTemplate(name, path);
      expect(await c.showPathsTemplateSetOn(name)).to.deep.equal([path]);
      await c.createTimeseriesUsingSchemaTemplate([`${path}.a`, `${path}.b`]);
      expect(await c.showPathsTemplateUsingOn(name)).to.deep.equal([`${path}.a`, `${path}.b`]);
      expect((await select(c, `SHOW DEVICES ${path}.a`))[0]![1]).to.equal(String(aligned));

      await failure(c.unsetSchemaTemplate(path, name), { status: 515 });
      await c.executeNonQueryStatement(`DEACTIVATE DEVICE TEMPLATE ${quoteNode(name)} FROM ${path}.**`);
      await c.unsetSchemaTemplate(path, name);
      await c.dropSchemaTemplate(name);
      expect(await c.showAllTemplates()).not.to.include(name);
    });
  }

  it('answers the queries that the server has dropped, and applies the pattern', async () => {
    const [c, name] = [client(), uniqueName('t')];
    await c.createSchemaTemplate(templateOf(name, true));
    expect(await c.countMeasurementsInTemplate(name)).to.equal(3);
    for (const [path, there] of [
      ['speed', true],
      ['`spin`', true],
      ['`x 1`', true],
      ['sp*', false],
      ['speed.x', false],
    ] as const) {
      expect(await c.isMeasurementInTemplate(name, path), path).to.equal(there);
      expect(await c.isPathExistInTemplate(name, path), path).to.equal(there);
    }
    const all = ['`x 1`', 'speed', 'spin'];
    const patterns = {
      '': all,
      '**': all,
      'sp*': ['speed', 'spin'],
      's*e*d': ['speed'],
      spin: ['spin'],
      '`sp*`': [],
      sp: [],
    };
    for (const [pattern, names] of Object.entries(patterns)) {
      expect(await c.showMeasurementsInTemplate(name, pattern), pattern).to.deep.equal(names);
    }
    await c.dropSchemaTemplate(name);
    await failure(c.countMeasurementsInTemplate(name), { status: 507 });
  });

  it('refuses a nested template, saying why', async () => {
    const template = templateOf(uniqueName('t'), false);
    const group = new InternalNode('gps', true);
    group.addChild(new MeasurementNode('x', TSDataType.FLOAT));
    template.addToTemplate(group);
    await failure(
      client().createSchemaTemplate(template),
      { code: 'INVALID_ARGUMENT' },
      /'gps'.*nested templates/,
    );
    expect(await client().showAllTemplates()).not.to.include(template.name);
  });
});
