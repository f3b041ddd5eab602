import { expect } from 'chai';
import { cleanGreenhouse } from '../clean-greenhouse.js';

describe('recording', () => {
  it('counts only what this file has written', async () => {
    const app = await cleanGreenhouse();
    try {
      await app.record('thyme', -5);
      expect(await app.readings()).to.equal(1);
    } finally {
      await app.close();
    }
  });
});
