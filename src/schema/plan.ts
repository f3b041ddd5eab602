/** What a change does. A `conflict` is a difference that no push can make up. */
export type SchemaChangeKind =
  | 'create-database'
  | 'create-template'
  | 'set-template'
  | 'create-table'
  | 'add-fields'
  | 'set-labels'
  | 'set-ttl'
  | 'copy-history'
  | 'conflict';

/** One step from the server's schema towards the models'. */
export interface SchemaChange {
  readonly kind: SchemaChangeKind;
  /** The name of the class that asks for it. */
  readonly model: string;
  /** What it acts on, such as `template wind_turbines`. */
  readonly target: string;
  readonly description: string;
  /** Whether it would erase data. A push then needs `acceptDataLoss`; a conflict is refused even so. */
  readonly destructive: boolean;
  /** Its SQL, in the dialect of the model. A conflict has none, nor has a copy within a table. */
  readonly statements: readonly string[];
}

/** A difference that a push leaves as it is, and that does not stop it. */
export interface SchemaNote {
  readonly kind: 'extra-field' | 'absent-field' | 'encoding' | 'remark';
  /** The name of the class. */
  readonly model: string;
  readonly description: string;
  /** Whether the server goes against something that the model declares. */
  readonly drift: boolean;
}

/** How the server's schema differs from the models. */
export interface SchemaPlan {
  /** In the order in which a push applies them. Empty when there is nothing to do. */
  readonly changes: readonly SchemaChange[];
  /** Differences that a push leaves as they are. */
  readonly notes: readonly SchemaNote[];
}
