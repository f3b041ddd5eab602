import { Max, Min } from 'class-validator';
import { Device, Field, Key, type Repository, Time, ValidationError, type Writer } from 'iotdb-orm';
import { connectAsync, type MqttClient } from 'mqtt';

@Device('root.plant.climate')
export class Climate {
  @Key() sensor!: string;
  @Time() time!: Date;
  @Field('FLOAT', { as: 'decimal' }) @Min(-60) @Max(120) celsius!: number;
  @Field('FLOAT', { as: 'decimal', nullable: true }) @Min(0) @Max(100) humidity!: number | null;
}

/** Stores what is published as JSON on `sensors/<name>`, with its time as ISO text or in epoch seconds. */
export async function startGateway(
  brokerUrl: string,
  climate: Repository<Climate>,
  writer: Writer<Climate>,
): Promise<MqttClient> {
  // With a lasting session, the broker keeps what this gateway has not acknowledged, and sends it again.
  const client = await connectAsync(brokerUrl, { clientId: 'gateway', clean: false });

  async function store(topic: string, payload: Buffer | string): Promise<void> {
    try {
      const message = { ...JSON.parse(payload.toString()), sensor: topic.slice('sensors/'.length) };
      await writer.write(climate.parse(message, { timeUnit: 's' }));
    } catch (error) {
      if (!(error instanceof ValidationError || error instanceof SyntaxError)) throw error;
      console.log(`Skipped a message on ${topic}: ${error.message}`);
    }
  }

  // A message is acknowledged when `done` is called: here, only once its row is safe in the spool.
  client.handleMessage = ({ topic, payload }, done) => void store(topic, payload).then(() => done(), done);
  await client.subscribeAsync('sensors/+', { qos: 1 });
  return client;
}
