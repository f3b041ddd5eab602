import { stringLiteral } from '../src/model/emit/source-text.js';
import type { ModelDefinition } from '../src/model/declare/definition.js';
import type { ModelStyle } from './project/model-style.js';

export type StorageKind = ModelDefinition['storage']['kind'];

/** Without decorators, Node runs the files itself, and the compiler only checks them. */
export function starterTsconfig(style: ModelStyle): string {
  const output =
    style === 'decorators' ? ['"outDir": "dist"'] : ['"noEmit": true', '"allowImportingTsExtensions": true'];
  return `{
  "compilerOptions": {
    "target": "ES2022",
    "module": "NodeNext",
    "rootDir": "src",
    ${output.join(',\n    ')},
    "types": ["node"],
    "strict": true,
    "${style === 'decorators' ? 'experimentalDecorators' : 'erasableSyntaxOnly'}": true,
    "skipLibCheck": true
  },
  "include": ["src"]
}
`;
}

export function starterModel(kind: StorageKind, style: ModelStyle): string {
  const [comment, place] =
    kind === 'tree'
      ? ['Each sensor is a device at root.demo.readings.<sensor>.', "'root.demo.readings'"]
      : ['One table, with the sensor as its tag.', "{ database: 'demo_tables', table: 'readings' }"];
  if (style === 'decorators') {
    return `import { Device, Field, Key, Time } from 'iotdb-orm';

// ${comment}
@Device(${place})
export class Reading {
  @Key() sensor!: string;
  @Time() time!: Date;
  @Field() temperature!: number;
  @Field('FLOAT') humidity!: number | null;
}
`;
  }
  return `import { column, defineDevice } from 'iotdb-orm';

// ${comment}
export const Reading = defineDevice(${place}, {
  sensor: column.key(),
  time: column.time(),
  temperature: column.field('DOUBLE'),
  humidity: column.field('FLOAT', { nullable: true }),
});
${style === 'ts' ? 'export type Reading = InstanceType<typeof Reading>;\n' : ''}`;
}

/** It has no top-level await, so that it also runs as CommonJS. Only decorators have a use for a generated file. */
export function starterProgram(
  style: ModelStyle,
  modelSpecifier: string,
  generatedSpecifier: string,
): string {
  const isGenerated = style === 'decorators';
  return `import { connect } from 'iotdb-orm';
${isGenerated ? `import { models } from ${stringLiteral(generatedSpecifier)};\n` : ''}import { Reading } from ${stringLiteral(modelSpecifier)};

async function main()${style === 'js' ? '' : ': Promise<void>'} {
  const db = await connect({ models${isGenerated ? '' : ': [Reading]'} }); // the server is IOTDB_URL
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
