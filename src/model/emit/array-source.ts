// The emitted loops for long arrays. Their time goes mostly into waiting for the rows' memory, and the shorter a
// loop's body, the more rows the processor waits for at once. So each does one thing, and calls little.
import { DATA_TYPES } from '../../core/data/data-type.js';
import type { ModelDefinition } from '../declare/definition.js';
import type { RowLayout, Slot } from '../record/row-layout.js';
import { indent, member } from './source-text.js';
import {
  cell,
  deviceLookUp,
  isConverted,
  isMissing,
  keyNames,
  keyReads,
  mayLack,
  reads,
  valueTest,
  VIEWS,
} from './value-source.js';

const SETTERS = { u8: 'Uint8', i32: 'Int32', f32: 'Float32', f64: 'Float64' } as const;

function loop(body: readonly string[]): string[] {
  return ['for (let i = from; i < to; i++) {', ...indent(['const row = rows[i];', ...body]), '}'];
}

function method(head: string, body: readonly string[]): string[] {
  return [`${head} {`, ...indent(body), '},'];
}

/** Stops at a row that is not plainly right. Leaves its time in `millis`. */
function rowTests(definition: ModelDefinition, { slots }: RowLayout): string[] {
  const time = member('row', definition.time.property);
  const usesRecord = slots.some(({ field }) => isConverted(field) || DATA_TYPES[field.type].width === 0);
  const test = (slot: Slot): string =>
    mayLack(slot) ? `${isMissing(slot)} || (${valueTest(slot)})` : valueTest(slot);
  return [
    "if (typeof row !== 'object' || row === null) return i;",
    ...keyReads(definition),
    ...(definition.time.unit === 'date'
      ? [`const date = ${time};`, 'if (!(date instanceof Date)) return i;', 'const millis = date.getTime();']
      : [`const millis = ${time};`]),
    ...reads(slots),
    "if (!(typeof millis === 'number' && Math.floor(millis) === millis && millis >= earliest && millis <= latest)) return i;",
    ...(usesRecord ? ['const at = sink.begin();'] : []),
    ...slots.map((slot) => `if (!(${test(slot)})) return i;`),
    'if (otherRules !== null && !otherRules(row)) return i;',
  ];
}

/** Writes a tested value into row `n` of a tablet. A converted one is taken from the record, where its test left it. */
function spreadField(slot: Slot, layout: RowLayout, present: string): string[] {
  const { field, index, offset } = slot;
  const { width } = DATA_TYPES[field.type];
  const view = VIEWS[field.type] ?? (width === 8 ? 'i64' : 'i32');
  // A tablet has no null words between its numbers and its flags.
  const place = `(start + Math.imul(total, ${width === 1 ? offset - layout.nullWords * 4 : offset}) + (n << ${Math.log2(width)})) | 0`;
  const value = isConverted(field)
    ? `sink.${cell(view, slot)}${present}`
    : `v${index}${view === 'u8' ? ' ? 1 : 0' : ''}`;
  const store =
    view === 'i64'
      ? `tablets.setLong(view, ${place}, ${value});`
      : `view.set${SETTERS[view]}(${place}, ${value});`;
  if (!mayLack(slot)) return [store];
  return [
    `if (${isMissing(slot)}) {`,
    ...indent([`nulls |= 1 << ${index};`, `view.set${SETTERS[view === 'i64' ? 'f64' : view]}(${place}, 0);`]),
    `} else ${store}`,
  ];
}

function spreadRow(definition: ModelDefinition, layout: RowLayout, present: string): string[] {
  const hasNulls = layout.slots.some(mayLack);
  return [
    `const device = deviceOf[i]${present};`,
    ...keyNames(definition).map(
      (name, at) => `if (${name} !== sink.deviceKeys[device]${present}[${at}]) return i;`,
    ),
    'const ticks = millis * ticksPerMilli;',
    'const n = tablets.claim(device, ticks);',
    // `OpenTablets` refuses no row. Without this line, `generate --check` would call existing files out of date.
    'if (n < 0) return i;',
    `const { view, start, total } = tablets.tabletOf[device]${present};`,
    'view.setInt32((start + (n << 3)) | 0, Math.floor(ticks / 4294967296));',
    'view.setInt32((start + (n << 3) + 4) | 0, ticks | 0);',
    ...(hasNulls ? ['let nulls = 0;'] : []),
    ...layout.slots.flatMap((slot) => spreadField(slot, layout, present)),
    ...(hasNulls ? ['if (nulls !== 0 && !tablets.markNulls(device, n, nulls)) return i;'] : []),
  ];
}

function touchRow({ time, fields }: ModelDefinition): string[] {
  const boxed = [time, ...fields.filter(({ type }) => type === 'FLOAT' || type === 'DOUBLE')];
  return [
    "if (typeof row !== 'object' || row === null) continue;",
    ...boxed.flatMap(({ property }, at) => [
      `const v${at} = ${member('row', property)};`,
      `if (typeof v${at} === 'number') sum += v${at};`,
    ]),
  ];
}

/**
 * The `check`, `touch` and `spread` methods of a `CompiledCodec`, as far as the model can have them, and the
 * declarations that they need before them. `present` is TypeScript's `!`, or nothing.
 */
export function emitArrayLoops(
  definition: ModelDefinition,
  layout: RowLayout,
  present: string,
): { helpers: string[]; methods: string[] } {
  const { unit } = definition.time;
  if (layout.nullWords > 1 || unit === 'us' || unit === 'ns') return { helpers: [], methods: [] };
  const spreads = layout.sized.length === 0;
  const tests = rowTests(definition, layout);
  const note = [
    `const device = ${deviceLookUp(definition)};`,
    'if (device < 0) return i;',
    'deviceOf[i] = device;',
  ];
  const check = method('check(rows, from, to, sink, deviceOf)', [...loop([...tests, ...note]), 'return to;']);
  if (!spreads) return { helpers: ['const { earliest, latest } = runtime.millis;'], methods: check };
  const spread = loop([...tests, ...spreadRow(definition, layout, present)]);
  // Generated files must compile with noUnusedParameters.
  const sink = definition.keys.length > 0 || definition.fields.some(isConverted) ? 'sink' : '_sink';
  return {
    helpers: ['const { earliest, latest, ticksPerMilli } = runtime.millis;'],
    methods: [
      ...check,
      ...method('touch(rows, from, to)', ['let sum = 0;', ...loop(touchRow(definition)), 'return sum;']),
      ...method(`spread(rows, from, to, ${sink}, deviceOf, tablets)`, [...spread, 'return to;']),
    ],
  };
}
