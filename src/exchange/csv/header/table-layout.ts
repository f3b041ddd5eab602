import { didYouMean } from '../../../core/input/similar-name.js';
import { ValueError } from '../../../model/record/property-value.js';
import { type RowParser, shown } from '../../row-parser.js';
import type { Member } from '../../values/value-parsers.js';
import { ColumnNames, folded } from './column-names.js';
import { DevicePaths, nodesOf } from './device-paths.js';
import { FileFault } from '../file-fault.js';
import { type ImportSettings, refuseOption } from '../import-options.js';
import { isPath, withoutType } from '../iotdb-export.js';
import type { CsvRecord } from '../records.js';

export interface MappedColumn {
  readonly index: number;
  readonly member: Member;
}

/** The columns that make one row of each line. */
export interface RowShape {
  /** The keys that the header gives. */
  readonly keys: Record<string, unknown>;
  readonly columns: MappedColumn[];
}

/** What a file's columns mean. */
export interface TableLayout {
  /** One, or one for each device of an export by series. */
  readonly shapes: readonly RowShape[];
  readonly bySeries: boolean;
  /** The column of paths in an export by device. */
  readonly device?: { readonly index: number; readonly paths: DevicePaths };
}

/** Maps the header to the model, or refuses it. `firstRow` tells a `Device` column of paths from a key of that name. */
export function tableLayout(
  { model, members }: RowParser<object>,
  { cells, line }: CsvRecord,
  firstRow: CsvRecord | undefined,
  settings: ImportSettings,
): TableLayout {
  const { values, columns: mapped, unknown } = settings;
  const headers = cells.map((cell) => cell.trim());
  const refuse = (problem: string): never => {
    throw new FileFault(problem, line);
  };
  const foldedHeaders = new Set(headers.map(folded));
  for (const header of mapped.keys())
    if (!foldedHeaders.has(folded(header)))
      refuse(
        `the option columns names '${header}', which is not in the header${didYouMean(header, headers)}`,
      );

  let names = new ColumnNames(members, mapped);
  const isSeries = (header: string): boolean => isPath(header) && names.find(header) === undefined;
  const bySeries = headers.some(isSeries);
  const deviceIndex = headers.findIndex(
    (header, at) =>
      folded(header) === 'device' &&
      !mapped.has(header) &&
      (names.find(header) === undefined
        ? !firstRow || isPath(firstRow.cells[at]?.trim())
        : header === 'Device' && headers[0] === 'Time' && isPath(firstRow?.cells[at])),
  );
  const hasPaths = bySeries || deviceIndex >= 0;
  if (hasPaths) names = new ColumnNames(members, mapped, true);
  else if (settings.sourcePath !== undefined)
    refuseOption('sourcePath is given, but the file has no device paths');
  const pathKeys = members.filter(
    ({ role, property }) => hasPaths && role === 'key' && !values.has(property),
  );
  const paths = new DevicePaths(model.definition, pathKeys, settings.sourcePath);

  const shared: MappedColumn[] = [];
  const devices = new Map<string, RowShape>();
  headers.forEach((header, index) => {
    if (header === '' || index === deviceIndex) return;
    const nodes = isSeries(header) ? nodesOf(withoutType(header)) : undefined;
    const name = nodes?.pop() ?? cells[index]!;
    const member = names.find(name);
    const keys = nodes && paths.keysOf(nodes);
    if (member === null || (unknown === 'ignore' && !member)) return;
    if (keys instanceof ValueError) return refuse(`column '${shown(header)}': ${keys.problem}`);
    if (!member) {
      const hint = didYouMean(
        name,
        members.map(({ property }) => property),
      );
      return refuse(
        `the model has no property for column '${shown(header)}'${hint}. Map it with the option columns, or pass unknown: 'ignore'`,
      );
    }
    const device = JSON.stringify(nodes);
    if (keys && !devices.has(device)) devices.set(device, { keys, columns: [] });
    (keys ? devices.get(device)!.columns : shared).push({ index, member });
  });

  const shapes = (devices.size > 0 ? [...devices.values()] : [{ keys: {}, columns: [] }]).map(
    ({ keys, columns }) => ({ keys, columns: [...shared, ...columns] }),
  );
  for (const { columns } of shapes) {
    const sources = new Map([...values.keys()].map((property) => [property, 'the option values']));
    for (const { property } of pathKeys) sources.set(property, 'the device path');
    for (const { index, member } of columns) {
      const [earlier, source] = [
        sources.get(member.property),
        `column ${index + 1} ('${shown(headers[index]!)}')`,
      ];
      if (earlier) refuse(`${member.property} is given twice, by ${earlier} and by ${source}`);
      sources.set(member.property, source);
    }
    const absent = members.find(({ required, property }) => required && !sources.has(property));
    if (absent)
      refuse(`no column gives ${absent.property}. Map one with the option columns, or set it with values`);
    if (!members.some(({ role, property }) => role === 'field' && sources.has(property)))
      refuse('no column gives a field, so nothing would be stored. Map one with the option columns');
  }
  return { shapes, bySeries, device: deviceIndex < 0 ? undefined : { index: deviceIndex, paths } };
}
