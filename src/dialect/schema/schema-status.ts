import { ServerError } from '../../core/errors.js';

/** The server's verdicts that schema work acts on. */
export const SchemaStatus = {
  NoDatabase: 500,
  SeriesExists: 503,
  AliasExists: 505,
  TemplateActive: 515,
  UnderTemplate: 516,
  TemplateInactive: 524,
  NoTable: 550,
  NoColumn: 616,
  BadSyntax: 700,
  BadMeaning: 701,
  Denied: 803,
} as const;

/** Whether the server refused with one of these, for the whole request or for a part of it. */
export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  if (!(error instanceof ServerError)) return false;
  return [error, ...error.subStatuses].some(({ status }) => statuses.includes(status));
}

/** Whether a write found no database or table. A dropped database comes wrapped in the general status 301. */
export function foundNoPlace(error: unknown): boolean {
  if (hasStatus(error, SchemaStatus.NoDatabase, SchemaStatus.NoTable)) return true;
  return error instanceof ServerError && error.message.includes('Unknown database');
}

/** For `catch`: turns these refusals into `undefined`, and passes all else on. */
export function tolerating(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasStatus(error, ...statuses)) throw error;
  };
}
