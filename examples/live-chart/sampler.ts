import { cpus, freemem, hostname, totalmem } from 'node:os';
import { Device, Field, Key, Time, type Writer } from 'iotdb-orm';

@Device('root.machines.load')
export class Load {
  @Key() host!: string;
  @Time('ms') time!: number;
  /** Per cent of all cores. */
  @Field('FLOAT') cpu!: number;
  /** Per cent in use. */
  @Field('FLOAT') memory!: number;
}

function cpuTimes() {
  const times = cpus().map((core) => core.times);
  const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
  return { idle: sum(times.map(({ idle }) => idle)), all: sum(times.flatMap((core) => Object.values(core))) };
}

/** Writes this machine's load ten times a second, until the timer that it returns is cleared. */
export function startSampling(writer: Writer<Load>): NodeJS.Timeout {
  let before = cpuTimes();
  return setInterval(() => {
    const now = cpuTimes();
    if (now.all === before.all) return;
    const cpu = 100 * (1 - (now.idle - before.idle) / (now.all - before.all));
    const memory = 100 * (1 - freemem() / totalmem());
    before = now;
    writer.write({ host: `host ${hostname()}`, time: Date.now(), cpu, memory }).catch(console.error);
  }, 100);
}
