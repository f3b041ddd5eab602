import { inSlices } from '../../../core/batches.js';
import { NANOS_PER_TICK } from '../../../core/data/precision.js';
import { quoteIdentifier } from '../../../core/literal.js';
import type { KeyValues, ModelDefinition, TableStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { encodeTablet } from '../../../wire/tablet-encoder.js';
import type { DeviceState } from '../../contract/migration-dialect.js';
import { listing } from '../../schema/listing.js';
import { qualifiedName } from '../schema/catalog.js';
import { learnTimeColumn, timeColumn } from '../schema/time-column.js';
import { tableWrites } from '../writes.js';

const DEVICES_PER_TABLET = 5_000;
/** An instant that no TTL has passed and no real row has. */
const PLACEHOLDER_MILLIS = BigInt(Date.UTC(2199, 11, 31, 23, 59, 58, 761));

export async function readDevices(
  executor: Executor,
  { storage, keys, fields }: ModelDefinition,
): Promise<DeviceState[]> {
  const names = fields.filter(({ role }) => role === 'attribute').map(({ name }) => name);
  // Without attributes, a table's device is no more than its rows.
  if (names.length === 0) return [];
  const rows = await listing<never, string>(
    executor,
    `SHOW DEVICES FROM ${qualifiedName(storage as TableStorage)}`,
  );
  return rows.map((row) => {
    const cells = Object.entries(row) as [string, string][];
    return {
      keys: keys.map((key) => cells.find(([name]) => name === key.name)?.[1] ?? null) as KeyValues,
      attributes: new Map(cells.filter(([name]) => names.includes(name))),
      labels: new Map(),
    };
  });
}

/** Only a row can create a device, so attributes are written with a placeholder row, which is then deleted. */
export async function writeDevices(
  executor: Executor,
  definition: ModelDefinition,
  devices: readonly DeviceState[],
): Promise<number> {
  const storage = definition.storage as TableStorage;
  const attributes = definition.fields.filter(({ role }) => role === 'attribute');
  if (attributes.length === 0) return 0;
  const stored = new Map(
    (await readDevices(executor, definition)).map((device) => [
      JSON.stringify(device.keys),
      device.attributes,
    ]),
  );
  const current = ({ keys }: DeviceState, name: string): string | undefined =>
    stored.get(JSON.stringify(keys))?.get(name);
  const differing = devices.filter((device) =>
    [...device.attributes].some(([name, value]) => current(device, name) !== value),
  );

  const time =
    (PLACEHOLDER_MILLIS * NANOS_PER_TICK.ms) / NANOS_PER_TICK[(await executor.serverInfo()).precision];
  const field = definition.fields.find(({ role }) => role === 'field')!;
  const schema = tableWrites.tabletSchema(definition, [field], attributes);
  for (const some of inSlices(differing, DEVICES_PER_TABLET)) {
    const columns = [
      some.map(() => null),
      ...definition.keys.map((_, at) => some.map(({ keys }) => keys[at])),
      ...attributes.map(({ name }) =>
        some.map((device) => device.attributes.get(name) ?? current(device, name)),
      ),
    ].map((cells) => ({ cells }));
    await executor.insertEncodedTablets([
      encodeTablet(
        storage.table,
        schema,
        some.length,
        some.map(() => time),
        columns,
      ),
    ]);
  }

  // An interrupted call may have left placeholders too.
  await learnTimeColumn({ executor, definition });
  const column = timeColumn({ executor, definition });
  const placeholders = `FROM ${qualifiedName(storage)} WHERE ${column} = ${time}`;
  if ((await executor.queryRows(`SELECT ${column} ${placeholders} LIMIT 1`)).rows.length > 0) {
    // quirk:table-delete-in-memory
    await executor.executeNonQueryStatement(`FLUSH ${quoteIdentifier(storage.database)}`, {
      repeatable: true,
    });
    await executor.executeNonQueryStatement(`DELETE ${placeholders}`, { repeatable: true });
  }
  return differing.length;
}
