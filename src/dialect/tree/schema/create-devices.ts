import { setTimeout as sleep } from 'node:timers/promises';
import { groupedBy, inSlices, mapConcurrently } from '../../../core/batches.js';
import { TSDataType } from '../../../core/data/data-type.js';
import { CompressionType, TSEncoding } from '../../../core/data/encoding.js';
import { ServerError } from '../../../core/errors.js';
import { joinPath, parsePath, quoteNode } from '../../../core/path.js';
import { SERVER_TEXT, serverSays } from '../../../core/server/server-text.js';
import { hasStatus, StatusCode } from '../../../core/server/status-codes.js';
import type {
  FieldDefinition,
  KeyValues,
  ModelDefinition,
  TreeStorage,
} from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { backOffMillis } from '../../../session/status/retry.js';
import { failuresOf } from '../../../session/status/status.js';
import type { StoredType, UncreatedReason } from '../../contract/schema-dialect.js';
import { TreeCatalog } from './catalog.js';
import { addFields, compressionOf } from './schema-statements.js';

const SERIES_PER_REQUEST = 2_000;
const ACTIVATION_ATTEMPTS = 7;

/** A device, and the fields that it has no series for. */
interface Gap {
  readonly device: string;
  readonly fields: readonly FieldDefinition[];
}

export function whyUncreated(error: unknown): UncreatedReason | undefined {
  if (hasStatus(error, StatusCode.TemplateConflict)) return 'too-early';
  if (!(error instanceof ServerError)) return undefined;
  const missing = failuresOf(error).some(
    ({ status, message = '' }) =>
      status === StatusCode.TemplateInactive || SERVER_TEXT.noSeries.test(message),
  );
  return missing ? 'disabled' : undefined;
}

/** For `catch`: true when all that went wrong is that someone else was first. */
function lostRace(error: unknown): true {
  const exists = [StatusCode.SeriesExists, StatusCode.AliasExists];
  if (error instanceof ServerError && failuresOf(error).every(({ status }) => exists.includes(status)))
    return true;
  throw error;
}

/** Unlike `SHOW`, a query takes many paths at once, and it has a column for each series that exists. */
async function findSeries(
  executor: Executor,
  devices: readonly string[],
  fields: readonly FieldDefinition[],
): Promise<{ found: StoredType[]; gaps: Gap[] }> {
  const names = fields.map(({ name }) => quoteNode(name));
  const { columns } = await executor.queryRows(
    `SELECT ${names.join(', ')} FROM ${devices.join(', ')} WHERE false`,
  );
  const found = columns.map(({ name: path, type }) => {
    const nodes = parsePath(path);
    return { name: nodes.pop()!, type, device: joinPath(nodes) };
  });
  const existing = new Set(found.map(({ device, name }) => `${device}.${quoteNode(name)}`));
  const gaps = devices
    .map((device) => ({ device, fields: fields.filter((_, at) => !existing.has(`${device}.${names[at]}`)) }))
    .filter((gap) => gap.fields.length > 0);
  return { found, gaps };
}

/** Retries while the template is still being set (quirk:template-set-early). */
async function activateTemplate(executor: Executor, { device }: Gap): Promise<void> {
  const sql = `CREATE TIMESERIES USING DEVICE TEMPLATE ON ${device}`;
  for (let attempt = 1; ; attempt++) {
    try {
      return await executor.executeNonQueryStatement(sql, { repeatable: true });
    } catch (error) {
      if (hasStatus(error, StatusCode.TemplateActive)) return;
      if (!serverSays(error, 'templateNotSet') || attempt === ACTIVATION_ATTEMPTS) throw error;
      await sleep(backOffMillis(attempt, Infinity));
    }
  }
}

async function createAligned(executor: Executor, gap: Gap): Promise<void> {
  const { device, fields } = gap;
  const [sql] = addFields({ sqlName: device, aligned: true }, fields);
  if (!(await executor.executeNonQueryStatement(sql!, { repeatable: true }).catch(lostRace))) return;
  // They are created all or none, so one that came first may have kept the others out.
  const stored = (await new TreeCatalog(executor).series(`${device}.*`)).get(device);
  const lacking = fields.filter(({ name }) => !stored?.has(name));
  if (lacking.length > 0 && lacking.length < fields.length) {
    await createAligned(executor, { device, fields: lacking });
  }
}

/** SQL would take a statement for each series. Every executor of the tree has the native call. */
async function createUnaligned(executor: Executor, gaps: readonly Gap[]): Promise<void> {
  const all = gaps.flatMap(({ device, fields }) => fields.map((field) => ({ device, field })));
  // A request has an alias for every series or for none.
  for (const [aliased, series] of groupedBy(all, ({ field }) => field.alias !== null)) {
    const fields = series.map(({ field }) => field);
    await executor.createMultiTimeseries!(
      series.map(({ device, field }) => `${device}.${quoteNode(field.name)}`),
      fields.map(({ type }) => TSDataType[type]),
      fields.map((field) => TSEncoding[compressionOf(field).encoding]),
      fields.map((field) => CompressionType[compressionOf(field).compressor]),
      undefined,
      fields.map(({ tags }) => tags),
      fields.map(({ attributes }) => attributes),
      aliased ? fields.map(({ alias }) => quoteNode(alias!)) : undefined,
    ).catch(lostRace);
  }
}

async function createPlain(executor: Executor, gaps: readonly Gap[], aligned: boolean): Promise<void> {
  if (aligned) await mapConcurrently(gaps, (gap) => createAligned(executor, gap));
  else await createUnaligned(executor, gaps);
}

/** A device that exists keeps its alignment, whatever the model's. This costs a look-up for each device. */
async function completeAsStored(executor: Executor, gaps: readonly Gap[], aligned: boolean): Promise<void> {
  await mapConcurrently(gaps, async (gap) => {
    const [stored] = await new TreeCatalog(executor).devices(gap.device);
    await createPlain(executor, [gap], stored?.aligned ?? aligned);
  });
}

export async function createDevices(
  executor: Executor,
  definition: ModelDefinition,
  keys: readonly KeyValues[],
): Promise<StoredType[]> {
  const { path, template, aligned } = definition.storage as TreeStorage;
  // One series tells whether a template is active.
  const fields = template === null ? definition.fields : definition.fields.slice(0, 1);
  const paths = keys.map((values) => joinPath([...path, ...values.map(String)]));
  const existing: StoredType[] = [];
  for (const devices of inSlices(paths, Math.ceil(SERIES_PER_REQUEST / definition.fields.length))) {
    const { found, gaps } = await findSeries(executor, devices, fields);
    existing.push(...found);
    if (template !== null) await mapConcurrently(gaps, (gap) => activateTemplate(executor, gap));
    else
      await createPlain(executor, gaps, aligned).catch(async (error: unknown) => {
        if (!(
          error instanceof ServerError &&
          failuresOf(error).some(({ message = '' }) => SERVER_TEXT.wrongAlignment.test(message))
        ))
          throw error;
        await completeAsStored(executor, (await findSeries(executor, devices, fields)).gaps, aligned);
      });
  }
  return existing;
}
