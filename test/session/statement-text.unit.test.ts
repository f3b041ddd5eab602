import { expect } from 'chai';
import fc from 'fast-check';
import { quoteLiteral } from '../../src/session/index.js';
import { shownStatement, traitsOf } from '../../src/session/observe/statement-text.js';

describe('the text of a statement', () => {
  it('is shown without any of its literals', () => {
    const value = fc.oneof(
      fc.string({ unit: fc.constantFrom(...`'"\`-/*\n a1`) }),
      fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }),
      fc.bigInt({ min: 0n }),
      fc.boolean(),
    );
    fc.assert(
      fc.property(value, value, (a, b) => {
        const sql = `SELECT s1 FROM root.a.\`it's 1\` WHERE x = ${quoteLiteral(a)} AND y IN (${quoteLiteral(b)})`;
        expect(shownStatement(sql, 'tree', false)).to.equal(
          "SELECT s1 FROM root.a.`it's 1` WHERE x = ? AND y IN (?)",
        );
      }),
      { seed: 10 },
    );
  });

  it('has double quotes masked in the tree, where they hold text, and kept in a table', () => {
    expect(shownStatement(`a = "b" AND c = X'00' AND time > 2024-01-02T03:04:05`, 'tree', false)).to.equal(
      'a = ? AND c = X? AND time > ?',
    );
    expect(shownStatement(`"b" = 'c' -- it's\nOR d = 'e'`, 'table', false)).to.equal('"b" = ? ?\nOR d = ?');
  });

  it('stays masked when it is shortened inside a literal', () => {
    expect(shownStatement(`a = '${'x'.repeat(1e6)}'`, 'tree', false)).to.equal('a = ?…');
  });

  it('tells what may be repeated', () => {
    const repeatable = [
      ' select * from root.**',
      "SELECT a FROM t WHERE b = ' into '",
      'insert into root.a.d(time, v) values (1, 2)',
      'DELETE FROM root.a.d.v WHERE time < 5',
    ];
    const once = [
      'SELECT a INTO root.b.d(a) FROM root.a.d',
      'INSERT INTO root.a.d(v) VALUES (2)',
      'DELETE FROM root.a.d.v WHERE time < now()',
      'CREATE DATABASE root.a',
      'nonsense',
    ];
    expect([...repeatable, ...once].filter((sql) => traitsOf(sql).repeatable)).to.deep.equal(repeatable);
  });
});
