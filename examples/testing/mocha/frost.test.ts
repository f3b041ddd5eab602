import assert from 'node:assert/strict';
import { createNamespace, type Namespace } from 'iotdb-orm/testing';
import { type Greenhouse, openGreenhouse } from '../greenhouse.js';

describe('the frost alarm', () => {
  let namespace: Namespace;
  let greenhouse: Greenhouse;

  before(async () => {
    namespace = await createNamespace();
    greenhouse = await openGreenhouse(namespace.url);
  });

  after(async () => {
    await greenhouse.close();
    await namespace.drop();
  });

  it('names the beds below freezing', async () => {
    await greenhouse.record('basil', -2);
    await greenhouse.record('mint', 4);
    assert.deepEqual(await greenhouse.frozenBeds(), ['basil']);
  });
});
