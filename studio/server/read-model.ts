import type { DataTypeName, FieldOptions } from '../../src/index.js';

interface Property {
  readonly property: string;
  /** The stored name. */
  readonly name: string;
}

type SeriesOption = 'encoding' | 'compressor' | 'alias' | 'tags' | 'attributes' | 'renamedFrom';

interface Field extends Property, Readonly<{ [K in SeriesOption]: FieldOptions[K] | null }> {
  readonly role: 'field' | 'attribute';
  readonly type: DataTypeName;
  readonly presence: 'required' | 'nullable' | 'optional';
  readonly transformed: boolean;
}

/** What the studio needs of a model that the command line has read, from source or from a server. */
export interface ReadModel {
  /** The arguments of `@Device`. */
  readonly declaration: { readonly location: unknown; readonly options?: unknown };
  readonly definition: {
    readonly name: string;
    readonly storage: { readonly kind: 'tree' | 'table' };
    readonly keys: readonly (Property & { readonly type: 'string' | 'number' })[];
    readonly time: { readonly property: string; readonly unit: 'date' | 'ms' | 'us' | 'ns' };
    readonly fields: readonly Field[];
  };
}
