import { isThenable } from '../../core/input/value-kind.js';
import {
  type Constraint,
  constraintsOf,
  type RuleArguments,
  type RuleMetadata,
  ruleMessage,
  rulesOf,
} from './validator-metadata.js';

/** Gives the message of the first rule that the property breaks. */
export type PropertyCheck = (row: object, value: unknown) => string | undefined;

export const isCondition = (rule: RuleMetadata): boolean => rule.type === 'conditionalValidation';

function membersOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  return value instanceof Set || value instanceof Map ? [...value.values()] : undefined;
}

function argumentsFor(targetName: string, rule: RuleMetadata, object: object, value: unknown): RuleArguments {
  return { targetName, property: rule.propertyName, object, value, constraints: rule.constraints };
}

const ASYNCHRONOUS =
  'one of its rules is asynchronous, and rows are checked at once. Check that rule before writing';

/** Calls class-validator's own validators, without the bookkeeping that makes `validateSync` slow. */
function constraintChecks(targetName: string, rule: RuleMetadata): PropertyCheck[] {
  return constraintsOf(rule).map((constraint) => {
    // Looked up at first use: an application may give class-validator its own container after `connect`.
    let instance: Constraint['instance'] | undefined;
    return (row, value) => {
      if (rule.validateIf && !rule.validateIf(row, value)) return undefined;
      const validator = (instance ??= constraint.instance);
      const args = argumentsFor(targetName, rule, row, value);
      const members = (rule.each && membersOf(value)) || [value];
      const verdicts = members.map((member) => validator.validate(member, args));
      if (verdicts.some(isThenable)) {
        void Promise.allSettled(verdicts);
        return ASYNCHRONOUS;
      }
      return verdicts.every(Boolean) ? undefined : ruleMessage(rule, constraint, args);
    };
  });
}

const nestedChecks = new WeakMap<object, [string, PropertyCheck][]>();

function nestedProblem(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  const members = membersOf(value);
  if (members) return members.map(nestedProblem).find(Boolean);
  if (!(value instanceof Object)) return 'a nested property must be an object or an array';
  const target = typeof value.constructor === 'function' ? value.constructor : Object;
  if (!nestedChecks.has(target)) {
    const checks = [...rulesOf(target)].map(([name, rules]) => [name, propertyCheck(target.name, rules)]);
    nestedChecks.set(target, checks as [string, PropertyCheck][]);
  }
  const checks = nestedChecks.get(target)!;
  if (checks.length === 0) return 'a nested value must be an instance of a class that has rules';
  return checks.map(([name, check]) => check(value, Reflect.get(value, name))).find(Boolean);
}

/** Decides one property's rules as class-validator does. */
export function propertyCheck(targetName: string, rules: readonly RuleMetadata[]): PropertyCheck {
  const conditions = rules
    .filter(isCondition)
    .map((rule) => rule.constraints![0] as (row: object, value: unknown) => boolean);
  const checks = rules.flatMap((rule): PropertyCheck[] =>
    rule.type === 'nestedValidation'
      ? [(_, value) => nestedProblem(value)]
      : constraintChecks(targetName, rule),
  );
  return (row, value) => {
    for (const applies of conditions) if (!applies(row, value)) return undefined;
    for (const check of checks) {
      const message = check(row, value);
      if (message !== undefined) return message;
    }
    return undefined;
  };
}
