import { expect } from 'chai';
import { Leaders } from '../../src/session/cluster/leaders.js';
import { Nodes } from '../../src/session/cluster/nodes.js';
import { backOffMillis } from '../../src/session/status/retry.js';

describe('what a client remembers of a cluster', () => {
  const remote = { host: 'db.example', port: 6667 };

  it("takes a remote server's loopback address for no node, since here it names another machine", () => {
    const probed: string[] = [];
    const nodes = new Nodes([remote], (node) => probed.push(node.label));
    for (const host of ['127.0.0.1', 'localhost', '::1', '0.0.0.0', '::', '', 'two.example'])
      nodes.learn({ host, port: 6667 }, remote);
    expect(probed).to.deep.equal(['two.example:6667']);
    expect(nodes.fallbacks().map((node) => node.label)).to.deep.equal(['db.example:6667']);
  });

  it('is bounded, and keeps the devices that are in use', () => {
    const node = new Nodes([remote], () => {}).home()!;
    const leaders = new Leaders(100);
    leaders.learn('busy', node);
    for (let device = 0; device < 1000; device++) {
      leaders.learn(`d${device}`, node);
      expect(leaders.of('busy')).to.equal(node);
    }
    expect(leaders.size).to.be.at.most(100);
    expect(leaders.of('d0')).to.equal(undefined);
  });
});

describe('the pause between tries', () => {
  it('doubles up to its limit, with jitter', () => {
    for (const [attempt, most] of [
      [1, 100],
      [3, 400],
      [5000, 2000],
    ] as const) {
      const pauses = Array.from({ length: 50 }, () => backOffMillis(attempt, 2000));
      expect(new Set(pauses).size).to.be.above(40);
      for (const pause of pauses) expect(pause).to.be.within(most / 2, most);
    }
  });
});
