import { Max, Min } from 'class-validator';
import { Device, Field, Key, Time, ValidationError, type Writer } from 'iotdb-orm';
import { connectAsync, type MqttClient } from 'mqtt';

@Device('root.plant.climate')
export class Climate {
  @Key() sensor!: string;
  @Time('ms') time!: number;
  @Field('FLOAT') @Min(-60) @Max(120) celsius!: number;
  @Field('FLOAT', { nullable: true }) @Min(0) @Max(100) humidity!: number | null;
}

/** Stores what is published as JSON on `sensors/<name>`. */
export async function startGateway(brokerUrl: string, writer: Writer<Climate>): Promise<MqttClient> {
  // With a lasting session, the broker keeps what this gateway has not acknowledged, and sends it again.
  const client = await connectAsync(brokerUrl, { clientId: 'gateway', clean: false });

  async function store(topic: string, payload: Buffer | string): Promise<void> {
    try {
      await writer.write({ ...JSON.parse(payload.toString()), sensor: topic.slice('sensors/'.length) });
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
