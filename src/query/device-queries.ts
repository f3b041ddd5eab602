import { throwIfAborted } from '../core/async/abort.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { type Condition, testsOnly } from '../dialect/filter/condition.js';
import { fieldOperands, keyOperands } from '../dialect/filter/operands.js';
import { loadPatternEngine } from '../dialect/patterns/linear-matcher.js';
import type { Measure } from '../dialect/contract/read-dialect.js';
import { compareKeys } from '../dialect/filter/value-order.js';
import { readAttributes } from '../dialect/table/rows/attributes.js';
import type { KeyValues } from '../model/declare/definition.js';
import type { CallOptions } from '../session/executor.js';
import { readAtOnce } from '../session/result-life.js';
import { checkCallOptions } from './input/arguments.js';
import { aggregateGroups } from './summary/aggregate-groups.js';
import type { Group } from './aggregate/groups.js';
import { cellColumn } from './result/page.js';
import { parseWhere } from './filter/parse-where.js';
import { propertiesOf, type PropertyHolding } from './input/properties.js';
import { later } from './time/time-range.js';
import type { Where } from './filter/where.js';

/** The keys and attributes of one device of a model `T`. Types cannot tell them from fields, so all are optional here. */
export type DeviceKeys<T> = Partial<Pick<T, PropertyHolding<T, string | number>>>;

async function devicesWithRows(
  model: BoundModel,
  filter: Condition,
  measures: readonly Measure[],
  options: CallOptions,
): Promise<Group[]> {
  const groupBy = keyOperands(model.definition);
  const request = { filter, groupBy, windows: undefined, measures, valuesOnly: measures.length > 0 };
  return (await readAtOnce(options, aggregateGroups(model, request).groups)).filter(
    ({ buckets }) => buckets.size > 0,
  );
}

/** For each device, in key order: each field's newest value among the rows that pass, at the newest time. */
export async function latestRows<T extends object>(
  model: BoundModel<T>,
  where: Where<T> = {},
  options?: CallOptions,
): Promise<T[]> {
  const filter = parseWhere(model, propertiesOf(model), where, 'latest');
  await loadPatternEngine();
  const fields = fieldOperands(model.definition);
  // Aggregates, because the faster SELECT LAST has quirk:last-cache.
  const measures = fields.map((operand): Measure => ({ kind: 'last', operand }));
  const groups = await devicesWithRows(model, filter, measures, checkCallOptions(options, 'latest'));
  const devices = groups.flatMap((group) => {
    const accumulators = group.bucket(0);
    const times = accumulators.flatMap(({ other }, at) =>
      fields[at]!.role === 'field' && other !== null ? [other as bigint] : [],
    );
    return times.length === 0 ? [] : [{ keys: group.keys, accumulators, time: times.reduce(later) }];
  });

  const columns = fields.map(({ type }, at) =>
    cellColumn(
      type,
      devices.map(({ accumulators }) => accumulators[at]!.value),
    ),
  );
  const times = BigInt64Array.from(devices, ({ time }) => time);
  const rows: T[] = [];
  devices.forEach(({ keys }, at) => model.codec.hydrate(keys, times, columns, at, at + 1, rows));
  return rows;
}

/**
 * The keys and attributes of each device, in key order. A filter on keys and attributes asks the server's list of devices;
 * one on fields or time finds the devices with a row that passes.
 */
export async function listDevices<T extends object>(
  model: BoundModel<T>,
  where: Where<T> = {},
  options?: CallOptions,
): Promise<DeviceKeys<T>[]> {
  const filter = parseWhere(model, propertiesOf(model), where, 'devices');
  const checked = checkCallOptions(options, 'devices');
  throwIfAborted(checked.signal);
  if (filter === false) return [];
  await loadPatternEngine();
  const devices: KeyValues[] = testsOnly(filter, 'key', 'attribute')
    ? (await model.dialect.reads.devices(model, filter, checked)).sort(compareKeys)
    : (await devicesWithRows(model, filter, [], checked)).map(({ keys }) => keys);
  const names = model.definition.keys.map(({ property }) => property);
  const attributes = propertiesOf(model).withRole('attribute');
  const operands = attributes.map(({ operand }) => operand);
  const attributesOf =
    attributes.length > 0 && devices.length > 0
      ? await readAttributes(model, filter, operands, checked)
      : undefined;
  return devices.map((keys) => {
    const cells = attributesOf?.(keys);
    const values = attributes.map(({ property, read }, at) => [property, read(cells?.[at] ?? null)]);
    // A device can be passed on as a filter, where `undefined` is an error.
    const defined = values.filter(([, value]) => value !== undefined);
    return Object.fromEntries([...names.map((name, at) => [name, keys[at]]), ...defined]) as DeviceKeys<T>;
  });
}
