// class-validator takes a third of a second to import, so it never is. Its decorators leave their rules, with
// the functions that decide them, in a store on the global object; this file is all that knows that store.

import { ModelError } from '../../core/errors.js';

/** What class-validator passes to a validator and to a message. */
export interface RuleArguments {
  readonly targetName: string;
  readonly property: string;
  readonly object: object;
  readonly value: unknown;
  readonly constraints: readonly unknown[] | undefined;
}

export interface RuleMetadata {
  readonly type: string;
  readonly name?: string;
  readonly propertyName: string;
  readonly constraintCls: unknown;
  readonly constraints?: readonly unknown[];
  readonly message?: string | ((args: RuleArguments) => string);
  readonly each?: boolean;
  readonly validateIf?: (object: object, value: unknown) => boolean;
}

export interface Constraint {
  readonly async: boolean;
  readonly instance: {
    validate(value: unknown, args: RuleArguments): unknown;
    defaultMessage?(args: RuleArguments): string;
  };
}

interface Store {
  getTargetValidationMetadatas(
    target: unknown,
    schema: undefined,
    always: boolean,
    strict: boolean,
  ): RuleMetadata[];
  getTargetValidatorConstraints(constraintClass: unknown): Constraint[];
}

/** Skipping the rules would let bad rows through in silence. */
export function unreadableRules(where = 'A model'): ModelError {
  return new ModelError(
    `${where} has class-validator rules that cannot be read. Use class-validator 0.14 or 0.15, and give \`rules\` only its decorators.`,
  );
}

function store(): Store | undefined {
  const found = (globalThis as { classValidatorMetadataStorage?: Partial<Store> })
    .classValidatorMetadataStorage;
  if (found && !(found.getTargetValidationMetadatas && found.getTargetValidatorConstraints))
    throw unreadableRules();
  return found as Store | undefined;
}

/** The default message of each rule of class-validator's own that is checked without calling it. */
const BUILT_IN_MESSAGES = new Map([
  ['isBoolean', '$property must be a boolean value'],
  ['isString', '$property must be a string'],
  ['isInt', '$property must be an integer number'],
  ['isNumber', '$property must be a number conforming to the specified constraints'],
  ['isPositive', '$property must be a positive number'],
  ['isNegative', '$property must be a negative number'],
  ['min', '$property must not be less than $constraint1'],
  ['max', '$property must not be greater than $constraint1'],
]);

/** The name of one of those rules. A custom rule may take the same name, so the message must match too. */
export function builtInName(rule: RuleMetadata): string | undefined {
  const message = BUILT_IN_MESSAGES.get(rule.name ?? '');
  const [constraint, ...others] = message === undefined ? [] : constraintsOf(rule);
  if (!constraint || others.length > 0) return undefined;
  try {
    return constraint.instance.defaultMessage?.(undefined as never) === message ? rule.name : undefined;
  } catch {
    // Only a custom message needs its arguments.
    return undefined;
  }
}

/** The rules of a class, inherited ones included, by property. */
export function rulesOf(target: unknown): Map<string, RuleMetadata[]> {
  const rules = new Map<string, RuleMetadata[]>();
  for (const rule of store()?.getTargetValidationMetadatas(target, undefined, false, false) ?? []) {
    rules.set(rule.propertyName, [...(rules.get(rule.propertyName) ?? []), rule]);
  }
  return rules;
}

export function constraintsOf(rule: RuleMetadata): Constraint[] {
  const constraints = store()?.getTargetValidatorConstraints(rule.constraintCls) ?? [];
  const needsValidator = rule.type === 'customValidation' && rule.constraintCls === undefined;
  if (needsValidator) throw unreadableRules(`The property ${rule.propertyName}`);
  return constraints;
}

/** The message of a broken rule, with class-validator's placeholders filled in. */
export function ruleMessage(
  rule: RuleMetadata,
  constraint: Constraint | undefined,
  args: RuleArguments,
): string {
  const given = typeof rule.message === 'function' ? rule.message(args) : rule.message;
  const template =
    given ||
    constraint?.instance.defaultMessage?.(args) ||
    `$property breaks the rule ${rule.name ?? rule.type}`;
  return template.replace(
    /\$(property|target|value|constraint(\d+))/g,
    (_, name: string, position?: string) => {
      if (position === undefined)
        return String(args[name === 'target' ? 'targetName' : (name as 'property' | 'value')]);
      const value = args.constraints?.[Number(position) - 1];
      return Array.isArray(value) ? value.join(', ') : String(value);
    },
  );
}
