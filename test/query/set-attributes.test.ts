import { expect } from 'chai';
import { MaxLength } from 'class-validator';
import { Attribute, QueryError, ValidationError } from '../../src/index.js';
import { useModel } from './support/places.js';
import { reading, Turbine } from './support/turbines.js';

class Described extends Turbine {
  @Attribute() @MaxLength(8) maker!: string | null;
  @Attribute() owner!: string | null;
}

const failure = (work: Promise<unknown>) => work.catch((error) => error);

describe('setAttributes', () => {
  const rows = ['*', "it's"].map((farm, at) => ({
    ...reading(farm, 1, 0, { power: at }),
    maker: 'Acme',
    owner: 'Ann',
  }));
  const turbines = useModel(Described, 'table', rows);

  it('changes and clears the attributes of one device, and writes no row', async () => {
    await turbines.repo.setAttributes({ farm: '*', id: 1, maker: "O'Neil" });
    await turbines.repo.setAttributes({ farm: "it's", id: 1, owner: null });
    const expected = [
      { farm: '*', id: 1, maker: "O'Neil", owner: 'Ann' },
      { farm: "it's", id: 1, maker: 'Acme', owner: null },
    ];
    const raw = await turbines.db.tableSql`SELECT maker, owner FROM ${turbines.model} ORDER BY power`.all();
    expect(raw).to.deep.equal(expected.map(({ maker, owner }) => ({ maker, owner })));
    expect(await turbines.repo.devices()).to.deep.equal(expected);
    expect(await turbines.repo.devices({ power: 1 })).to.deep.equal(expected.slice(1));
    for (const device of expected) expect(await turbines.repo.devices(device)).to.deep.equal([device]);
  });

  it('refuses what it cannot store', async () => {
    const keys = { farm: '*', id: 1 };
    const cases = [
      [{ id: 1, maker: 'x' }, ValidationError, /farm: expected/],
      [{ ...keys, maker: 7 }, ValidationError, /maker: expected/],
      [{ ...keys, maker: 'much too long' }, ValidationError, /maker/],
      [{ ...keys, power: 1 }, QueryError, /'power'/],
      [keys, QueryError, /at least one attribute/],
      [{ ...keys, id: 2, maker: 'x' }, QueryError, /no such device/],
    ] as const;
    for (const [device, kind, message] of cases) {
      const error = await failure(turbines.repo.setAttributes(device as never));
      expect(error).to.be.instanceOf(kind).with.property('message').that.matches(message);
    }
  });
});

describe('setAttributes in the tree', () => {
  const turbines = useModel(Turbine, 'aligned');

  it('says that only tables have attributes', async () => {
    expect((await failure(turbines.repo.setAttributes({ farm: 'north', id: 1 }))).message).to.match(
      /Only a table model/,
    );
  });
});
