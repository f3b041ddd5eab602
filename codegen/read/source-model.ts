import { ts } from 'ts-morph';
import type { InferredType, ModelDeclaration } from '../../src/model/declare/declaration.js';
import type { ModelDefinition } from '../../src/model/declare/definition.js';

/** A model, read from source. */
export interface SourceModel {
  readonly declaration: ModelDeclaration;
  readonly definition: ModelDefinition;
  /** By property. */
  readonly inferred: ReadonlyMap<string, InferredType>;
  /** Whether it has `@Device`. Otherwise it comes from `defineDevice`. */
  readonly isDecorated: boolean;
  readonly file: string;
  /** `file:line:column`, for messages. */
  readonly position: string;
  /** The name under which `file` exports the class, if it does. */
  readonly exportName: string | undefined;
  /** Whether the type of some property is `any`, as that of an unresolved import is. */
  readonly hasAny: boolean;
  /** What will not work at run time as it is written, each with its position. */
  readonly warnings: readonly string[];
}

/** The name under which a file exports a value, `preferred` if there are several. */
export function exportNameOf(
  checker: ts.TypeChecker,
  file: ts.SourceFile,
  preferred: string,
  isWanted: (exported: ts.Symbol) => boolean,
): string | undefined {
  // The checker gives no symbol for a CommonJS file, though the file has one.
  const module = checker.getSymbolAtLocation(file) ?? (file as { symbol?: ts.Symbol }).symbol;
  if (!module) return undefined;
  const whole = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  if (whole && isWanted(whole)) return 'default';
  const names = checker
    .getExportsOfModule(module)
    .filter(isWanted)
    .filter(({ declarations }) => !declarations?.some(ts.isTypeOnlyExportDeclaration))
    .map(({ name }) => name);
  return names.includes(preferred) ? preferred : names[0];
}
