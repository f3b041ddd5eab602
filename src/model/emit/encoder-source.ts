import { inSlices } from '../../core/batches.js';
import type { ModelDefinition } from '../declare/definition.js';
import type { RowLayout, Slot } from '../record/row-layout.js';
import { indent, member } from './source-text.js';
import {
  cell,
  deviceLookUp,
  isMissing,
  keyReads,
  isOptional,
  reads,
  valueTest,
  viewOf,
} from './value-source.js';

/** One word of null bits. V8 does not optimise a function with hundreds of fields, so each part has its own. */
const FIELDS_PER_PART = 32;

function storeField(slot: Slot, layout: RowLayout): string[] {
  const { index, offset } = slot;
  const view = viewOf(slot);
  const store = [
    `if (!(${valueTest(slot)})) return false;`,
    ...(view ? [`${cell(view, slot)} = v${index}${view === 'u8' ? ' ? 1 : 0' : ''};`] : []),
  ];
  if (!isOptional(slot)) return store;
  const word = cell('i32', slot);
  let filler = layout.narrow.includes(slot) ? word : `${word} = i32[at + ${offset / 4 + 1}]`;
  if (layout.flags.includes(slot)) filler = cell('u8', slot);
  return [
    `if (${isMissing(slot)}) {`,
    ...indent([`nulls |= 1 << ${index & 31};`, `${filler} = 0;`]),
    '} else {',
    ...indent(store),
    '}',
  ];
}

function storePart(slots: readonly Slot[], part: number, layout: RowLayout): string[] {
  const flagFiller = slots.some((slot) => isOptional(slot) && layout.flags.includes(slot)) ? ['u8'] : [];
  const views = new Set(['i32', ...flagFiller, ...slots.flatMap((slot) => viewOf(slot) ?? [])]);
  return [
    `const { ${[...views].join(', ')} } = sink;`,
    ...reads(slots),
    'let nulls = 0;',
    ...slots.flatMap((slot) => storeField(slot, layout)),
    `i32[at + ${layout.nullWord + part}] = nulls;`,
  ];
}

/** The `encode` method of a `CompiledCodec`, and the declarations that it needs before it. */
export function emitEncoder(
  definition: ModelDefinition,
  layout: RowLayout,
): { helpers: string[]; method: string[] } {
  const [first = [], ...others] = inSlices(layout.slots, FIELDS_PER_PART);
  const otherNulls = others.flatMap((slots, at) =>
    slots.some(isOptional) ? [`i32[at + ${layout.nullWord + at + 1}] !== 0`] : [],
  );
  return {
    helpers: others.flatMap((slots, at) => [
      `const part${at + 1} = runtime.part((row, sink, at) => {`,
      ...indent([...storePart(slots, at + 1, layout), 'return true;']),
      '});',
    ]),
    method: [
      'encode(row, sink) {',
      ...indent([
        ...keyReads(definition),
        `const device = ${deviceLookUp(definition)};`,
        'if (device < 0) return false;',
        'const at = sink.begin();',
        `if (!putTime(sink, at, ${member('row', definition.time.property)})) return false;`,
        ...storePart(first, 0, layout),
        ...others.map((_, at) => `if (!part${at + 1}(row, sink, at)) return false;`),
        'if (otherRules !== null && !otherRules(row)) return false;',
        `sink.commit(device, ${['nulls !== 0', ...otherNulls].join(' || ')});`,
        'return true;',
      ]),
      '},',
    ],
  };
}
