import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { cleanGreenhouse } from '../clean-greenhouse.js';

const app = await cleanGreenhouse();
after(() => app.close());

test('only what this file has written is counted', async () => {
  await app.record('thyme', -5);
  assert.equal(await app.readings(), 1);
});
