import type { Shape } from './project.js';

const pump: Shape = {
  name: 'Pump',
  device: ['root.plant.pumps', { ttl: '90d' }],
  fields: { flow: 'INT32', note: 'TEXT' },
};
const valve: Shape = {
  name: 'Valve',
  device: ['root.plant.`valves 2`', { template: false, aligned: false }],
  fields: {
    open: ['BOOLEAN', { tags: { unit: 'flag' }, compressor: 'ZSTD' }],
    turns: 'INT32',
    spare: 'TEXT',
  },
};
const tank: Shape = {
  name: 'Tank',
  device: [{ database: 'depot', table: 'tanks' }],
  fields: { level: 'FLOAT', maker: 'attribute' },
};

/** The models that test/migration/fixtures/format-1 was written for: its first two files. */
export const VERSIONS: [label: string, models: Shape[]][] = [
  ['first', [pump, valve, tank]],
  [
    'every_step',
    [
      { ...pump, keys: { site: { default: 'main' }, id: {} }, fields: { flow: 'DOUBLE', note: 'TEXT' } },
      { ...valve, fields: { open: valve.fields.open!, count: ['INT64', { renamedFrom: 'turns' }] } },
    ],
  ],
];
