import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { cleanGreenhouse } from '../clean-greenhouse.js';

const app = await cleanGreenhouse();
after(() => app.close());

test('the frost alarm names the beds below freezing', async () => {
  await app.record('basil', -2);
  await app.record('mint', 4);
  assert.deepEqual(await app.frozenBeds(), ['basil']);
});
