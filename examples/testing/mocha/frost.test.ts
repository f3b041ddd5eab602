import { expect } from 'chai';
import { cleanGreenhouse } from '../clean-greenhouse.js';

describe('the frost alarm', () => {
  before(async function () {
    this.app = await cleanGreenhouse();
  });

  after(async function () {
    await this.app.close();
  });

  it('names the beds below freezing', async function () {
    await this.app.record('basil', -2);
    await this.app.record('mint', 4);
    expect(await this.app.frozenBeds()).to.deep.equal(['basil']);
  });
});
