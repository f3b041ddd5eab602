import { expected } from '../core/data/data-type.js';
import { ValidationError } from '../core/errors.js';
import { isRecord } from '../core/input/options.js';
import { didYouMean } from '../core/input/similar-name.js';
import { isThenable, isUint8Array } from '../core/input/value-kind.js';
import { type InstanceMaker, instanceMaker } from '../model/codec/instances.js';
import type { Model, RowProblem } from '../model/model.js';
import { ValueError } from '../model/record/property-value.js';
import type { RowBuffer } from '../model/record/row-buffer.js';
import type { ParseOptions } from './parse-options.js';
import { transformedParser } from './values/transformed.js';
import { type Member, membersOf, typeParser, type ValueParser } from './values/value-parsers.js';

export type Parsed<T> = { readonly row: T } | { readonly problems: readonly RowProblem[] };

const SCRATCH_BYTES = 256 * 1024;
const MAX_UNKNOWN = 20;
const MAX_SHOWN_LENGTH = 60;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Text from outside, made fit for one line of a message. */
export function shown(text: string): string {
  const start = text.slice(0, MAX_SHOWN_LENGTH).replace(/\p{Cc}/gu, ' ');
  return text.length > MAX_SHOWN_LENGTH ? `${start}…` : start;
}

/** The message of the first problem, and a count of the others. */
export function firstMessage(problems: readonly RowProblem[]): string {
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more, in \`issues\`)` : '';
  return `${problems[0]!.message}${more}.`;
}

function recordOf(value: unknown): Record<string, unknown> | ValueError {
  let data = value;
  try {
    if (isUint8Array(data)) data = UTF8.decode(data);
    if (typeof data === 'string') data = JSON.parse(data);
  } catch {
    return new ValueError('expected a row object, got text that is not valid JSON');
  }
  return isRecord(data) && !isThenable(data) && !(Symbol.iterator in data)
    ? data
    : new ValueError(expected('a row object', data));
}

/** Makes one model's rows from untrusted data. */
export class RowParser<T extends object> {
  readonly members: readonly Member[];
  private readonly properties: ReadonlySet<string>;
  private readonly instances: InstanceMaker;
  /** The parsers of the last options. A caller that parses many rows passes equal options each time. */
  private last: { readonly key: string; readonly parsers: readonly ValueParser[] } | undefined;

  /** `scratch` takes rows while the codec checks them. */
  constructor(
    readonly model: Model<T>,
    private readonly scratch: RowBuffer,
  ) {
    this.members = membersOf(model.definition);
    this.properties = new Set(this.members.map(({ property }) => property));
    this.instances = instanceMaker(model.target, model.definition);
  }

  /** Reads the JSON form of a member's property. */
  valueParser(member: Member, options: ParseOptions): ValueParser {
    const parse = typeParser(member, options);
    return member.field?.transformed ? transformedParser(this.model, member.field, parse) : parse;
  }

  /** Adds what `insert` would refuse in a row to the problems that were found while it was made. */
  check(row: object, found?: readonly RowProblem[]): readonly RowProblem[] | undefined {
    // Not for each row: an emptied buffer checks a device's keys anew.
    if (this.scratch.byteLength > SCRATCH_BYTES) this.scratch.clear();
    const problems = this.model.codec.encode(row, this.scratch);
    if (!found?.length) return problems;
    const others = problems?.filter(({ property }) => !found.some((each) => each.property === property));
    return [...found, ...(others ?? [])];
  }

  tryParse(value: unknown, options: ParseOptions): Parsed<T> {
    const data = recordOf(value);
    if (data instanceof ValueError) return { problems: [{ property: '', message: data.problem }] };
    const { instances, members } = this;
    const key = `${options.timeUnit} ${options.zone} ${options.disambiguation}`;
    if (this.last?.key !== key)
      this.last = { key, parsers: members.map((member) => this.valueParser(member, options)) };
    const { parsers } = this.last;

    const found: RowProblem[] = [];
    const values = Object.create(instances.prototype) as Record<string, unknown>;
    members.forEach(({ property, field, role }, at) => {
      const given = Object.hasOwn(data, property) ? data[property] : undefined;
      let parsed = given == null ? null : parsers[at]!(given);
      if (given == null && role !== 'field') parsed = new ValueError('it is missing');
      if (parsed instanceof ValueError) found.push({ property, message: parsed.problem });
      const isMissing = parsed === null || parsed instanceof ValueError;
      values[property] = isMissing ? (field?.presence === 'optional' ? undefined : null) : parsed;
    });
    const row = instances.construct?.(values) ?? values;
    if (options.unknown !== 'ignore') found.unshift(...this.unknownProperties(data, row));
    const problems = this.check(row, found);
    return problems ? { problems } : { row: row as T };
  }

  parse(value: unknown, options: ParseOptions): T {
    const parsed = this.tryParse(value, options);
    if ('row' in parsed) return parsed.row;
    const { problems } = parsed;
    const where = [this.model.definition.name, problems[0]!.property].filter(Boolean).join('.');
    const issues = problems.map((problem) => ({ row: 0, ...problem }));
    throw new ValidationError(`${where}: ${firstMessage(problems)}`, issues);
  }

  /** Members that the class has but does not store are known, since `toJson` writes them. They are not copied. */
  private unknownProperties(data: Record<string, unknown>, row: object): RowProblem[] {
    return Object.keys(data)
      .filter((name) => !this.properties.has(name) && !Object.hasOwn(row, name) && data[name] !== undefined)
      .slice(0, MAX_UNKNOWN)
      .map((name) => ({
        property: shown(name),
        message: `the model has no such property${didYouMean(name, this.properties)}. To skip it, pass unknown: 'ignore'`,
      }));
  }
}
