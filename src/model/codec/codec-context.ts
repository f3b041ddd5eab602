import type { ValueContext } from '../record/property-value.js';
import type { ModelRules } from '../rules/rules.js';
import type { InstanceMaker } from './instances.js';

/** What every kind of codec is made from. */
export type CodecContext = ValueContext & { readonly rules: ModelRules; readonly instances: InstanceMaker };
