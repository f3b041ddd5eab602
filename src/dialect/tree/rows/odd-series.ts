import type { DataTypeName } from '../../../core/data/data-type.js';
import { ServerError } from '../../../core/errors.js';
import { joinPath, parsePath, quoteNode } from '../../../core/path.js';
import { StatusCode } from '../../../core/server/status-codes.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { type Condition, type Operand, operandsOf } from '../../filter/condition.js';
import { fieldOperands, fieldsAmong } from '../../filter/operands.js';
import type { CompiledQuery } from '../../contract/read-dialect.js';
import { readBlocks, readsAlike, StoredTypeError } from '../../reading/result-blocks.js';
import { DeviceSelection } from './device-selection.js';

interface OddSeries {
  readonly field: Operand;
  readonly type: DataTypeName;
  readonly device: string;
}

/** A series of the filter's devices whose type is not its field's. One that cannot be read at all is preferred. */
async function findOddSeries(
  model: ConnectedModel,
  filter: Condition,
  fields: readonly Operand[],
  options: CallOptions,
): Promise<OddSeries | undefined> {
  const devices = new DeviceSelection(model, filter);
  const paths = new Map(
    (await devices.listWithPaths(options)).map(({ path }) => [joinPath(parsePath(path)), path]),
  );
  let alike: OddSeries | undefined;
  for (const field of fields) {
    const sql = `SHOW TIMESERIES ${devices.coveringPath}.${quoteNode(field.name)}`;
    const blocks = readBlocks(
      model.executor,
      sql,
      options,
      (result) =>
        ({ columns }) =>
          ['Timeseries', 'DataType'].map(
            (title) => columns[result.findIndex(({ name }) => name === title)]!.values,
          ),
    );
    for await (const [series, types] of blocks) {
      for (const [row, type] of (types as DataTypeName[]).entries()) {
        const device =
          type !== field.type && paths.get(joinPath(parsePath(series![row] as string).slice(0, -1)));
        if (device && !readsAlike(type, field.type)) return { field, type, device };
        if (device) alike ??= { field, type, device };
      }
    }
  }
  return alike;
}

/** The same query, but an error about a type names the device. The fields in `read` are searched first. */
export function namingOddSeries<B, R extends CompiledQuery<B>>(
  model: ConnectedModel,
  filter: Condition,
  read: readonly Operand[],
  compiled: R & CompiledQuery<B>,
): R {
  return {
    ...compiled,
    async *batches(options: CallOptions) {
      try {
        yield* compiled.batches(options);
      } catch (error) {
        const isAboutTypes =
          error instanceof StoredTypeError ||
          (error instanceof ServerError && error.status === StatusCode.SemanticError);
        if (!isAboutTypes) throw error;
        const fields = fieldsAmong([...read, ...operandsOf(filter), ...fieldOperands(model.definition)]);
        const odd = await findOddSeries(model, filter, fields, options);
        throw odd
          ? new StoredTypeError(model.definition, odd.field, odd.type, odd.device, { cause: error })
          : error;
      }
    },
  };
}
