import { Global, Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { expect } from 'chai';
import { Client, ModelError } from '../../src/index.js';
import { getRepositoryToken, InjectRepository, IoTDBModule } from '../../src/nestjs/index.js';
import {
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';

function start(metadata, logger = false) {
  @Module(metadata)
  class App {}
  return NestFactory.createApplicationContext(App, { logger, abortOnError: false });
}

describe('the NestJS module', () => {
  afterEach(closeClients);

  it('injects repositories by class, and flushes writers after the last shutdown hook', async () => {
    const [one, other] = [modelOf('aligned', simpleMembers()), modelOf('table', simpleMembers())];
    @Injectable()
    class Meter {
      constructor(@InjectRepository(one.Reading) readings) {
        this.writer = readings.writer({ maxDelay: '1h' });
      }
      onApplicationShutdown() {
        return this.writer.write(numbered(3)[2]);
      }
    }
    @Module({ providers: [{ provide: 'URL', useValue: (await sharedServer()).url }], exports: ['URL'] })
    class Settings {}

    const app = await start({
      imports: [
        IoTDBModule.forRootAsync({
          imports: [Settings],
          inject: ['URL'],
          useFactory: async (url) => ({ url, models: [one.Reading, other.Reading], pushSchema: true }),
        }),
        IoTDBModule.forFeature([one.Reading]),
        IoTDBModule.forFeature([other.Reading]),
      ],
      providers: [Meter],
    });
    const db = app.get(Client);
    expect(app.get(getRepositoryToken(other.Reading))).to.equal(db.repository(other.Reading));
    for (const row of numbered(2)) await app.get(Meter).writer.write(row);
    await app.close();

    expect(await failure(db.ping())).to.include({ code: 'CLOSED' });
    expect(await (await open(one, { push: false })).totals()).to.deep.equal(totalsOf(3));
  });

  for (const kind of ['aligned', 'table']) {
    it(`stores what a global module, imported first, writes at shutdown: ${kind}`, async () => {
      const model = modelOf(kind, simpleMembers());
      const useFactory = (db) => ({
        onApplicationShutdown: () => db.repository(model.Reading).insert(numbered(3)),
      });
      @Global()
      @Module({ providers: [{ provide: 'last words', inject: [Client], useFactory }] })
      class Early {}
      const { url } = await sharedServer();
      await (
        await start({
          imports: [Early, IoTDBModule.forRoot({ url, models: [model.Reading], pushSchema: true })],
        })
      ).close();
      expect(await (await open(model, { push: false })).totals()).to.deep.equal(totalsOf(3));
    });
  }

  it('refuses options that it would ignore', async () => {
    expect(() => IoTDBModule.forRootAsync({ useClass: class {} })).to.throw(/no option 'useClass'/);
    expect(() => IoTDBModule.forFeature([], 'second')).to.throw(/takes one argument/);
    await failure(start({ imports: [IoTDBModule.forRoot({ pushSchema: 'false' })] }), {}, /true or false/);
    await failure(start({ imports: [IoTDBModule.forRoot(new Map())] }), {}, /instance of Map/);
  });

  it('bounds the wait at shutdown, and says how many rows were left', async () => {
    const { Reading } = modelOf('aligned', simpleMembers());
    const down = await startProxy(await sharedServer());
    await down.refuse();
    const quiet = { debug() {}, warn() {} };
    const errors = [];
    const app = await start(
      {
        imports: [
          IoTDBModule.forRoot({
            url: down.url,
            models: [Reading],
            precision: 'ms',
            shutdownTimeout: 50,
            logger: quiet,
          }),
        ],
      },
      { log() {}, warn() {}, error: (error) => errors.push(error) },
    );
    await app.get(Client).repository(Reading).writer().write(numbered(1)[0]);
    await app.close();
    expect(errors[0]).to.include({ remaining: 1 });
  });

  it('fails at start-up for a model that forRoot does not list', async () => {
    const { Reading } = modelOf('aligned', simpleMembers());
    const imports = [IoTDBModule.forRoot({ precision: 'ms' }), IoTDBModule.forFeature([Reading])];
    expect(await failure(start({ imports }))).to.be.instanceOf(ModelError);
  });
});
