import assert from 'node:assert/strict';
import { createNamespace, type Namespace } from 'iotdb-orm/testing';
import { type Greenhouse, openGreenhouse } from '../greenhouse.js';

describe('recording', () => {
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

  it('counts only what this file has written', async () => {
    await greenhouse.record('thyme', -5);
    assert.equal(await greenhouse.readings(), 1);
  });
});
