import { expect } from 'chai';
import { parseConnectionUrl } from '../../src/client/connection-url.js';
import { ArgumentError } from '../../src/core/errors.js';

describe('a connection URL', () => {
  for (const [url, expected] of [
    [
      'iotdb://ann:p%40ss%2F%25@db.example:7000',
      { nodeUrls: ['db.example:7000'], username: 'ann', password: 'p@ss/%' },
    ],
    ['iotdb://ann:p@s:s/?#@a', { nodeUrls: ['a:6667'], password: 'p@s:s/?#' }],
    [' localhost:6668\n', { nodeUrls: ['localhost:6668'], username: 'root', password: 'root', tls: false }],
    ['ann:pw@a:1, b ,[::1]:3/', { nodeUrls: ['a:1', 'b:6667', '[::1]:3'], username: 'ann' }],
    ['jdbc:iotdb://127.0.0.1:6667/', { nodeUrls: ['127.0.0.1:6667'] }],
    ['IOTDB://a?tls=true&compact=true&namespace=t1', { tls: true, compact: true, namespace: 't1' }],
  ]) {
    it(`reads ${url.trim()}`, () => void expect(parseConnectionUrl(url)).to.deep.include(expected));
  }

  for (const [url, message] of [
    ['http://ann:hunter2@a', /scheme must be iotdb/],
    ['iotdb://ann:hunter2', /port of address 1/],
    ['iotdb://hunter2@a', /both user and password/],
    ['iotdb://ann:hunter2%@a', /password has a %/],
    ['iotdb://ann:hunter2@a:99999', /port/],
    ['iotdb://ann:hunter2@a,,b', /address 2 has no valid host/],
    ['iotdb://ann:hunter2@::1', /brackets/],
    ['iotdb://ann:hunter2@a/db', /no path/],
    ['iotdb://a?password=hunter2', /only parameters/],
    ['iotdb://a?tls=yes', /true or false/],
    ['', /no valid host/],
  ]) {
    it(`refuses '${url}' without repeating the password`, () => {
      expect(() => parseConnectionUrl(url))
        .to.throw(ArgumentError, message)
        .with.property('stack')
        .that.does.not.include('hunter2');
    });
  }
});
