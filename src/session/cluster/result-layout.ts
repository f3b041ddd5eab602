import type { StatementReply } from '../../../thrift/stubs.generated.js';
import { isDataTypeName } from '../../core/data/data-type.js';
import type { ColumnSource } from '../../wire/result-block.js';
import type { ResultColumn } from '../executor.js';

/** A result's columns in the statement's order, each with its index in the blocks. Throws at a malformed reply. */
export function columnsOf(reply: StatementReply): (ResultColumn & ColumnSource)[] {
  const { columns: names = [], dataTypeList: types = [] } = reply;
  const indexes = reply.columnIndex2TsBlockColumnIndexList;
  if (types.length !== names.length) throw new RangeError('its columns and their types differ in number');
  return names.map((name, at) => {
    // A bare NULL has no type, and only null cells.
    const type = types[at] === 'UNKNOWN' ? 'TEXT' : types[at];
    if (!isDataTypeName(type))
      throw new RangeError(
        `the column ${name} has the type ${type}, which this client does not know; select the others`,
      );
    // Servers before 2.0 give indexes by name, or not at all when they follow the columns.
    const byName = reply.columnNameIndexMap;
    const index = indexes?.length ? indexes[at] : byName?.size ? byName.get(name) : at;
    if (index === undefined || index < -1) throw new RangeError('a column has no place in the blocks');
    return { name, type, index };
  });
}
