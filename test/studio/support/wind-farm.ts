import { pathToFileURL } from 'node:url';
import { connect } from '../../../src/index.js';
import { createNamespace } from '../../../src/testing/index.js';
import { tempProject } from '../../codegen/support/temp-project.js';
import { startProxy } from '../../support/proxy.js';
import { sharedServer } from '../../support/servers.js';
import { runStudio } from './run-studio.js';

export const KINDS = ['tree', 'table'] as const;
export const MARKUP = `<img src=x onerror="alert(1)">'\${x}`;
export const STEP = 10_000;
export const POINTS = 8640;
export const DEVICES = 64;
/** Positions in the series of north/t1. */
export const SPIKE = 3001;
export const GAP = { from: 5000, to: 5600 };
export const BRIEF_FAULT = 2003;

function turbineSource(kind: (typeof KINDS)[number]): string {
  return `
    import { Device, Field, Key, Time } from 'iotdb-orm';

    @Device(${kind === 'tree' ? "'root.wind.turbines'" : "{ database: 'wind', table: 'turbines' }"})
    export class Turbine {
      @Key() farm!: string;
      @Key() id!: string;
      @Time() time!: Date;
      @Field('DOUBLE') power!: number;
      @Field('FLOAT') wind!: number;
      @Field('TEXT') state!: string;
      @Field('BOOLEAN') online!: boolean;
      @Field('INT64', { transform: { to: (kWh: number) => BigInt(kWh), from: Number } }) energy!: number;
    }`;
}

/** A day of readings up to `end` from three turbines, and one reading each from the others, hours apart. */
function readings(end: number) {
  const rows = [];
  for (const [turbine, id] of ['t1', 't2', 't3'].entries()) {
    for (let at = 0; at < POINTS; at++) {
      if (turbine === 0 && at >= GAP.from && at < GAP.to) continue;
      const gusts =
        Math.sin(at / 83 + turbine * 2) * 0.5 + Math.sin(at / 19 + turbine) * Math.sin(at / 7) * 0.25;
      const wind = Number((8 - turbine * 1.1 + 2.6 * Math.sin(at / 900 + turbine / 3) + gusts).toFixed(1));
      const isFault = turbine === 0 ? at === BRIEF_FAULT : turbine === 2 && at > 6500 && at < 6900;
      const power =
        turbine === 0 && at === SPIKE ? 2950 : isFault && turbine === 2 ? 0 : Math.round(wind ** 3 * 14) / 10;
      const state = isFault ? 'fault' : wind < 4.75 ? 'idle' : 'running';
      const time = new Date(end - (POINTS - 1 - at) * STEP);
      rows.push({ farm: 'north', id, time, power, wind, state, online: !isFault, energy: at * 3 });
    }
  }
  const single = (farm: string, id: string, hours: number, state: string) => {
    const values = { power: 100 + hours, wind: 8.6, state, online: hours < 24, energy: hours };
    return { farm, id, time: new Date(end - hours * 3_600_000), ...values };
  };
  for (let at = 4; at < DEVICES; at++) rows.push(single('south', `t${at}`, at, 'running'));
  rows.push(single('west', MARKUP, 100, MARKUP));
  return rows;
}

/** A project with one model, its data in a namespace, and a studio that reaches the server through a proxy. */
export async function openWindFarm(kind: (typeof KINDS)[number]) {
  const server = await sharedServer();
  const namespace = await createNamespace({ url: server.url });
  const project = tempProject({ 'src/turbine.ts': turbineSource(kind) });
  const { Turbine } = await import(pathToFileURL(project.path('src/turbine.ts')).href);
  const db = await connect({ url: namespace.url, models: [Turbine] });
  const proxy = await startProxy({ ...server, url: namespace.url });
  const starting = runStudio([], { cwd: project.dir, env: { IOTDB_URL: proxy.url } });
  const close = async () => {
    await (await starting.catch(() => undefined))?.stop();
    await Promise.all([proxy.close(), db.close()]);
    await namespace.drop();
  };
  const end = Math.floor(Date.now() / STEP) * STEP - STEP;
  const rows = readings(end);
  const turbines = db.repository<any>(Turbine);
  try {
    const [studio] = await Promise.all([starting, db.schema.push().then(() => turbines.insert(rows))]);
    const timeAt = (at: number) => end - (POINTS - 1 - at) * STEP;
    return { studio, proxy, project, namespace, db, turbines, rows, timeAt, close };
  } catch (error) {
    await close();
    throw error;
  }
}

export type WindFarm = Awaited<ReturnType<typeof openWindFarm>>;
