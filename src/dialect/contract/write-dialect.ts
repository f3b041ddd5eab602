import type { FieldDefinition, KeyValues, ModelDefinition } from '../../model/declare/definition.js';
import type { EncodedTablet, TabletSchema } from '../../wire/encoded-tablet.js';

/** How rows are laid into tablets. */
export interface WriteDialect {
  /** Whether the keys travel as columns, so that one tablet can hold several devices. */
  readonly keysAreColumns: boolean;
  /** The columns of a tablet: `fields`, then the keys if they are columns, then `attributes`. */
  tabletSchema(
    definition: ModelDefinition,
    fields: readonly FieldDefinition[],
    attributes: readonly FieldDefinition[],
  ): TabletSchema;
  /** Gives a function that tells a device from every other on the server. */
  deviceNamer(definition: ModelDefinition): (keys: KeyValues) => string;
  /** Where a tablet goes. `device` is the name of its device, if it has only one. */
  address(definition: ModelDefinition, device: string | undefined): Pick<EncodedTablet, 'target' | 'device'>;
}
