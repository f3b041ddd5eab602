import { ServerError } from '../core/errors.js';
import { StatusCode, tolerating } from '../core/server/status-codes.js';
import type { BoundModel } from '../dialect/bound-model.js';
import type { StoredType } from '../dialect/contract/schema-dialect.js';
import type { FieldDefinition } from '../model/declare/definition.js';
import type { EncodedTablet } from '../wire/encoded-tablet.js';

/** How long a look-up is trusted, since a type can be altered under a running client. */
const RECHECK_MILLIS = 30_000;

/**
 * A server may convert a value to its column's type and answer with success, so writes compare the types themselves.
 * Where only some versions convert, the write is refused on all of them. Where all do, it is logged.
 */
export class TypeDrift {
  /** The fields whose writes are refused, each with the reason. */
  private readonly refused = new Map<string, string>();
  private readonly logged = new Set<FieldDefinition>();
  private lookingUp: Promise<void> | undefined;
  private checkedAt: number | undefined;

  constructor(private readonly model: BoundModel) {}

  /** To be awaited before these tablets are written; `undefined` when there is nothing to wait for. */
  check(tablets: readonly EncodedTablet[]): Promise<void> | undefined {
    // A refusal rests on a fresh look-up, because the schema may have been corrected.
    if (this.checkedAt === undefined || this.reasonToRefuse(tablets))
      return this.lookUp().then(() => this.refuse(tablets));
    // No write waits for this, and after a failure the next write repeats it.
    if (performance.now() - this.checkedAt > RECHECK_MILLIS) this.lookUp().catch(() => {});
    return undefined;
  }

  /** Compares the model with columns that the server has. */
  compare(columns: readonly StoredType[]): void {
    const { definition, dialect, logger } = this.model;
    const fields = new Map(definition.fields.map((field) => [field.name, field]));
    for (const { name, type, device } of columns) {
      const field = fields.get(name);
      if (!field || field.type === type || this.logged.has(field)) continue;
      const drift =
        `${definition.name}.${field.property} is ${field.type}, but the server holds it as ${type}` +
        `${device ? ` in ${device}` : ''}. Make the model and the schema agree; \`iotdb-orm diff\` shows where they differ.`;
      if (dialect.schema.takesOtherTypes) {
        this.logged.add(field);
        logger.warn({ model: definition.name }, `${drift} The server converts or refuses its values.`);
      } else this.refused.set(name, drift);
    }
  }

  private lookUp(): Promise<void> {
    const { dialect, executor, definition } = this.model;
    return (this.lookingUp ??= dialect.schema
      .sharedColumns(executor, definition)
      .catch(tolerating(StatusCode.NoPermission))
      .then((columns = []) => {
        this.checkedAt = performance.now();
        this.refused.clear();
        this.compare(columns);
      })
      .finally(() => (this.lookingUp = undefined)));
  }

  private reasonToRefuse(tablets: readonly EncodedTablet[]): string | undefined {
    for (const [name, reason] of this.refused)
      if (tablets.some(({ schema }) => schema.measurements.includes(name))) return reason;
    return undefined;
  }

  /** With the status of a server that refuses the type itself, so that writers treat both alike. */
  private refuse(tablets: readonly EncodedTablet[]): void {
    const reason = this.reasonToRefuse(tablets);
    if (reason === undefined) return;
    const error = new ServerError(reason, StatusCode.WrongType);
    error.outcome = 'none';
    throw error;
  }
}
