import { expect } from 'chai';
import { Max } from 'class-validator';
import {
  type Client,
  Field,
  Key,
  type ModelClass,
  QueryError,
  Time,
  ValidationError,
} from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, placed, pushed, sentDuring } from './support/places.js';
import { hour, plain, reading, READINGS, Turbine } from './support/turbines.js';

class Rolled {
  @Key() farm!: string;
  @Key('number') id!: number;
  @Time('ms') start!: number;
  @Field('DOUBLE', { nullable: true }) mean!: number | null;
  @Field('FLOAT', { nullable: true }) top!: number | null;
}

class Checked extends Rolled {
  @Field('DOUBLE', { rules: [Max(20)] }) declare mean: number;
}

class PerFarm {
  @Key() farm!: string;
  @Time() time!: Date;
  @Field('INT32') rows!: number;
}

const rolled = (id: number, at: number, mean: number | null, top: number | null) => ({
  ...{ farm: 'north', id, start: hour(at).getTime(), mean, top },
});

for (const from of BOTH_MODELS) {
  for (const to of BOTH_MODELS) {
    describe(`into (${from} to ${to})`, () => {
      const source = placed(Turbine, from);
      const [target, checked, perFarm, copy] = [
        placed(Rolled, to),
        placed(Checked, to),
        placed(PerFarm, to),
        placed(Turbine, to),
      ];
      let db: Client;
      const query = () => db.repository(source).query().range(hour(0), hour(6));
      const rollUp = () =>
        query()
          .groupBy('farm', 'id')
          .window('2h')
          .aggregate((a) => ({ mean: a.avg('power'), top: a.max('rpm') }));
      const stored = async (model: ModelClass, ...order: string[]) =>
        plain(
          await order.reduce((all, key) => all.orderBy(key as never), db.repository(model).query()).all(),
        );

      before(async () => {
        db = await pushed([source, target, checked, perFarm, copy]);
        await db.repository(source).insert(READINGS);
      });
      after(() => db?.close());

      it('stores a roll-up, on the server between tree models', async () => {
        const sent = await sentDuring(db, async () =>
          expect(await rollUp().into(target)).to.deep.equal({ points: 5 }),
        );
        expect(await stored(target, 'id')).to.deep.equal([
          rolled(2, 0, 15, 1.5),
          rolled(2, 4, 50, null),
          rolled(10, 0, null, 3),
          rolled(10, 2, 7, null),
        ]);
        expect(sent.at(-1)!.includes(' INTO ')).to.equal(from === 'aligned' && to === 'aligned');
      });

      it("keeps to the target's rules", async () => {
        expect(await failure(() => rollUp().into(checked))).to.be.instanceOf(ValidationError);
      });

      it('stores a summary over several devices', async () => {
        await query()
          .groupBy('farm')
          .window('1d')
          .aggregate((a) => ({ rows: a.count() }))
          .into(perFarm);
        expect(await stored(perFarm, 'farm')).to.deep.equal([
          { farm: 'north', time: hour(0), rows: 5 },
          { farm: 'south', time: hour(0), rows: 1 },
        ]);
      });

      it('copies rows', async () => {
        expect(await query().into(copy)).to.deep.equal({ points: 8 });
        expect(await stored(copy, 'farm', 'id')).to.deep.equal(READINGS);
      });

      it('refuses a result that lacks a key of the target, or has a property that the target lacks', async () => {
        const keyless = query()
          .window('1d')
          .aggregate((a) => ({ rows: a.count() }));
        expect((await failure(() => keyless.into(perFarm))).message).to.include('no value for PerFarm.farm');
        expect(await failure(() => query().into(perFarm as never))).to.be.instanceOf(QueryError);
      });

      it('keeps keys that the server might read as something else', async () => {
        const farms = ['$1', '${3}', '::', '*', 'a`b', 'a\\b'];
        for (const farm of farms) {
          await db.repository(source).insert(reading(farm, 7, 0, { power: 1 }));
          await rollUp().where({ farm }).into(target);
        }
        const devices = await db.repository(target).latest({ id: 7 });
        expect(devices.map(({ farm }) => farm)).to.have.members(farms);
      });

      it('passes over a NaN in a maximum', async () => {
        await db
          .repository(source)
          .insert([reading('nan', 1, 0, { rpm: NaN }), reading('nan', 1, 1, { rpm: 2 })]);
        await rollUp().where({ farm: 'nan' }).into(target);
        expect((await db.repository(target).latest({ farm: 'nan' }))[0]!.top).to.equal(2);
      });
    });
  }
}
