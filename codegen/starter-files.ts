import { stringLiteral } from '../src/model/emit/source-text.js';
import type { ModelDefinition } from '../src/model/declare/definition.js';

export type StorageKind = ModelDefinition['storage']['kind'];

export const STARTER_TSCONFIG = `{
  "compilerOptions": {
    "target": "ES2022",
    "module": "NodeNext",
    "rootDir": "src",
    "outDir": "dist",
    "types": ["node"],
    "strict": true,
    "experimentalDecorators": true,
    "skipLibCheck": true
  },
  "include": ["src"]
}
`;

export function starterModel(kind: StorageKind): string {
  const device =
    kind === 'tree'
      ? "// Each sensor is a device at root.demo.readings.<sensor>.\n@Device('root.demo.readings')"
      : "// One table, with the sensor as its tag.\n@Device({ database: 'demo_tables', table: 'readings' })";
  return `import { Device, Field, Key, Time } from 'iotdb-orm';

${device}
export class Reading {
  @Key() sensor!: string;
  @Time() time!: Date;
  @Field() temperature!: number;
  @Field('FLOAT') humidity!: number | null;
}
`;
}

/** It has no top-level await, so that it also runs as CommonJS. */
export function starterProgram(modelSpecifier: string, generatedSpecifier: string): string {
  return `import { connect } from 'iotdb-orm';
import { models } from ${stringLiteral(generatedSpecifier)};
import { Reading } from ${stringLiteral(modelSpecifier)};

async function main(): Promise<void> {
  const db = await connect({ models }); // the server is IOTDB_URL
  try {
    await db.schema.push();
    const readings = db.repository(Reading);
    await readings.insert({ sensor: 'kitchen', time: new Date(), temperature: 21.5, humidity: 40 });
    console.log(await readings.latest());
  } finally {
    await db.close();
  }
}

void main();
`;
}
