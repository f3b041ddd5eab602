import type { ModelDeclaration } from '../declare/declaration.js';
import { refuseProperty } from '../declare/define-property.js';
import type { FieldDefinition, ModelDefinition } from '../declare/definition.js';
import { isCondition, type PropertyCheck, propertyCheck } from './rule-check.js';
import {
  builtInName,
  constraintsOf,
  type RuleMetadata,
  rulesOf,
  unreadableRules,
} from './validator-metadata.js';

/** The numbers from `min` to `max`, both included. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

/** A model's class-validator rules, whole and also split for speed. */
export interface ModelRules {
  /** Every rule, by property. */
  readonly checks: ReadonlyMap<string, PropertyCheck>;
  /** By field. A well-typed row whose numbers lie in these ranges, and that passes `others`, breaks no rule. */
  readonly ranges: readonly Range[];
  readonly others: ((row: object) => boolean) | null;
}

const ANY: Range = { min: -Infinity, max: Infinity };
const SHOWN_VALUES = 20;
const FLOAT_MAX = 3.4028234663852886e38;

/** The range within which a common rule surely holds for a well-typed value, if the rule is that simple. */
function rangeOf(rule: RuleMetadata, field: FieldDefinition): Range | undefined {
  if (rule.each || rule.validateIf || field.transformed) return undefined;
  const { type } = field;
  const name = builtInName(rule);
  const [limit] = rule.constraints ?? [];
  if (name === 'isBoolean' && type === 'BOOLEAN') return ANY;
  if (name === 'isString' && (type === 'TEXT' || type === 'STRING' || type === 'DATE')) return ANY;
  const whole = type === 'INT32' || field.asNumber;
  if (!whole && type !== 'FLOAT' && type !== 'DOUBLE') return undefined;
  if (name === 'isInt' && whole) return ANY;
  if (name === 'min' && typeof limit === 'number') return { ...ANY, min: limit };
  if (name === 'max' && typeof limit === 'number') return { ...ANY, max: limit };
  if (name === 'isPositive') return { ...ANY, min: Number.MIN_VALUE };
  if (name === 'isNegative') return { ...ANY, max: -Number.MIN_VALUE };
  if (name === 'isNumber' && (limit as { maxDecimalPlaces?: number })?.maxDecimalPlaces === undefined) {
    return { min: -Number.MAX_VALUE, max: Number.MAX_VALUE };
  }
  return undefined;
}

/** Whether the property itself says what holds for a missing value, by `@ValidateIf` or `@IsDefined`. */
function judgesMissing(rules: readonly RuleMetadata[]): boolean {
  return rules.some((rule) => rule.type === 'isDefined' || (isCondition(rule) && rule.name !== 'isOptional'));
}

/** Refuses a value that the field's `values` does not list. */
function valuesCheck({ values }: FieldDefinition): PropertyCheck | undefined {
  if (values === null) return undefined;
  const allowed = new Set<unknown>(values);
  const shown = values
    .slice(0, SHOWN_VALUES)
    .map((value) => (typeof value === 'string' ? `'${value}'` : value));
  const message = `expected one of ${shown.join(', ')}${values.length > SHOWN_VALUES ? ', …' : ''}`;
  return (_row, value) => (value == null || allowed.has(value) ? undefined : message);
}

/** Rules count on stored properties only. A field that may be missing is treated as if it had `@IsOptional()`. */
export function modelRules(
  target: unknown,
  definition: ModelDefinition,
  { properties }: ModelDeclaration,
): ModelRules {
  const { name, keys, time, fields } = definition;
  const declared = rulesOf(target);
  for (const { property, options } of properties) {
    if ((options.rules as unknown[] | undefined)?.length && !declared.has(property))
      throw unreadableRules(`${name}.${property}`);
  }
  const checks = new Map<string, PropertyCheck>();
  const others: [string, PropertyCheck][] = [];
  const ranges = fields.map(({ type }) => (type === 'FLOAT' ? { min: -FLOAT_MAX, max: FLOAT_MAX } : ANY));

  for (const { property } of [...keys, time, ...fields]) {
    const rules = declared.get(property) ?? [];
    if (rules.length === 0) continue;
    if (rules.flatMap(constraintsOf).some((constraint) => constraint.async)) {
      refuseProperty(name, property, 'rows are checked at once, so a rule cannot be asynchronous');
    }
    const at = fields.findIndex((field) => field.property === property);
    const skipsMissing = at >= 0 && !judgesMissing(rules);
    const compile = (some: readonly RuleMetadata[]): PropertyCheck => {
      const check = propertyCheck(name, some);
      return skipsMissing ? (row, value) => (value == null ? undefined : check(row, value)) : check;
    };
    checks.set(property, compile(rules));

    const rest = rules.filter((rule) => {
      const range = skipsMissing ? rangeOf(rule, fields[at]!) : undefined;
      if (range)
        ranges[at] = { min: Math.max(ranges[at]!.min, range.min), max: Math.min(ranges[at]!.max, range.max) };
      return !range;
    });
    if (!rest.every(isCondition)) others.push([property, compile(rest)]);
  }

  for (const field of fields) {
    const [listed, ruled] = [valuesCheck(field), checks.get(field.property)];
    if (!listed) continue;
    checks.set(field.property, (row, value) => listed(row, value) ?? ruled?.(row, value));
    others.push([field.property, listed]);
  }

  const passesOthers = (row: object): boolean => {
    for (const [property, check] of others) {
      if (check(row, (row as Record<string, unknown>)[property]) !== undefined) return false;
    }
    return true;
  };
  return { checks, ranges, others: others.length > 0 ? passesOthers : null };
}
