import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { type FaultProxy, startProxy } from './proxy.js';

describe('the fault proxy', () => {
  let received = '';
  let proxy: FaultProxy;
  const echo = createServer((socket) => {
    socket.on('error', () => {}).on('data', (chunk) => (received += chunk));
    socket.pipe(socket);
  });

  function send(text: string) {
    const socket = connect(proxy.port, proxy.host);
    const link = { socket, reply: '', closed: new Promise((resolve) => socket.on('close', resolve)) };
    socket.on('error', () => {}).on('data', (chunk) => (link.reply += chunk));
    socket.write(text);
    return link;
  }

  beforeEach(async () => {
    received = '';
    await once(echo.listen(0, '127.0.0.1'), 'listening');
    proxy = await startProxy({ host: '127.0.0.1', port: (echo.address() as AddressInfo).port });
  });

  afterEach(async () => {
    await proxy.close();
    await once(echo.close(), 'close');
  });

  it('cuts a reply at the very byte', async () => {
    void proxy.cutAfter(3, 'toClient');
    const link = send('abcdef');
    await link.closed;
    expect([received, link.reply]).to.deep.equal(['abcdef', 'abc']);
  });

  it('holds bytes back while it is silent', async () => {
    proxy.stall();
    const link = send('abc');
    await sleep(50);
    expect([received, proxy.open]).to.deep.equal(['', 1]);
    await proxy.restore();
    await once(link.socket, 'data');
    expect(link.reply).to.equal('abc');
  });

  it('refuses connections, then takes them again on the same port', async () => {
    await proxy.refuse();
    const [error] = await once(send('a').socket, 'error');
    expect(error.code).to.equal('ECONNREFUSED');
    await proxy.restore();
    await once(send('b').socket, 'data');
    expect([received, proxy.accepted]).to.deep.equal(['b', 1]);
  });
});
