import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { Min } from 'class-validator';
import { Attribute, column, defineDevice, Device, Field, Key, ModelError, Time } from '../../src/index.js';
import { reloadedModel } from '../../src/model/reloaded-model.js';
import { resolveModel, withCodec } from '../../src/model/resolve-model.js';
import { typeErrors } from '../support/type-errors.js';

const PLACE = { database: 'plant', table: 'tanks' };
const time = column.time();

describe('defineDevice', () => {
  it('gives the definition that decorators give', () => {
    @Device(PLACE)
    class tanks {
      @Key('number', { default: 1 }) line!: number;
      @Time('us') at!: bigint;
      @Field('FLOAT', { as: 'decimal', nullable: true }) level!: number | null;
      @Attribute({ name: 'made_by' }) maker!: string | null;
    }
    const Tank = defineDevice(PLACE, {
      line: column.key('number', { default: 1 }),
      at: column.time('us'),
      level: column.field('FLOAT', { as: 'decimal', nullable: true }),
      maker: column.attribute({ name: 'made_by' }),
    });
    expect(resolveModel(Tank).definition).to.deep.equal(resolveModel(tanks).definition);
  });

  it('lets a subclass add methods, but not columns, without @Device', () => {
    class Tank extends defineDevice(PLACE, { time, level: column.field('FLOAT') }) {}
    class Wider extends defineDevice(PLACE, { time, level: column.field('FLOAT') }) {
      @Field('FLOAT') heat!: number;
    }
    expect(resolveModel(Tank).definition).to.deep.include({
      name: 'Tank',
      storage: { kind: 'table', ...PLACE },
    });
    expect(() => resolveModel(Wider)).to.throw(ModelError, /Wider is no model/);
  });

  it('refuses bad columns in its own terms', () => {
    const refusals: [unknown, RegExp][] = [
      [undefined, /tanks: defineDevice takes the columns second/],
      [{ time, level: 'DOUBLE' }, /tanks\.level: call one of column\.key/],
      [{ time, level: column.field(undefined as never) }, /tanks\.level: .*column\.field\('DOUBLE'\)/],
      [{ level: column.field('DOUBLE') }, /column\.time\(\)/],
      [{ time }, /nothing to store/],
    ];
    for (const [columns, message] of refusals)
      expect(() => defineDevice(PLACE, columns as never)).to.throw(ModelError, message);
  });

  it('gives exact types, and lets no misuse compile', () => {
    const source = readFileSync(new URL('defined-types.ts', import.meta.url), 'utf8');
    const errors = typeErrors({ 'user/pinned.ts': `${source}pin<Valve, object>(true);` });
    // The last line is wrong on purpose, to show that a wrong pin is noticed.
    expect(
      errors.map(({ line }) => line),
      JSON.stringify(errors, null, 1),
    ).to.deep.equal([source.split('\n').length]);
  });
});

describe('a second copy of a class', () => {
  const load = (least: number, more = {}, place = PLACE) =>
    defineDevice(place, { time, level: column.field('DOUBLE', { rules: [Min(least)] }), ...more });
  const models = [withCodec(resolveModel(load(0)), 'ms')];

  it('is the same model, with the rules of the copy', () => {
    const Copy = load(5);
    const model = reloadedModel(models, Copy)!;
    expect(model).to.include({ target: Copy, definition: models[0]!.definition });
    expect(model.rules.checks.get('level')!({}, 3)).to.match(/less than 5/);
  });

  it('is refused once its definition differs, with the difference', () => {
    const changes: [object, RegExp][] = [
      [load(0, { heat: column.field('FLOAT') }), /has changed since.*the property heat/],
      [load(0, { level: column.field('FLOAT') }), /has changed since.*the property level/],
      [load(0, {}, { ...PLACE, database: 'other' }), /has changed since.*its place/],
    ];
    for (const [Copy, message] of changes)
      expect(() => reloadedModel(models, Copy as never)).to.throw(ModelError, message);
  });

  it('is not confused with another model', () => {
    expect(reloadedModel(models, load(0, {}, { ...PLACE, table: 'wells' }))).to.equal(undefined);
  });
});
