import { expect } from 'chai';
import * as errors from '../../src/core/errors.js';

describe('errors', () => {
  it('are recognised by a second installed copy of the package', async () => {
    const copy = await import('../../src/core/errors.js?copy');
    expect(copy.ServerError).not.to.equal(errors.ServerError);
    const error = new copy.PendingRowsError('gave up', 1, [{ secret: 1 }]);
    expect(error)
      .to.be.instanceOf(errors.PendingRowsError)
      .and.instanceOf(errors.AbortError)
      .and.instanceOf(errors.IoTDBError);
    expect(error).not.to.be.instanceOf(errors.ServerError);
    expect(error).not.to.be.instanceOf(class Own extends errors.AbortError {});
    expect(JSON.stringify(error)).not.to.include('secret');
  });
});
