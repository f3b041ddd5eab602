import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const LISTEN = '0A';
const LOOPBACK = /^(0000000000000000FFFF0000)?0100007F$/;

/** Where a process listens for TCP, by Linux's own account. */
export function listeningSockets(pid: number): { port: number; loopback: boolean }[] {
  const files = readdirSync(`/proc/${pid}/fd`).map((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return 'closed meanwhile';
    }
  });
  return readdirSync('/proc/net')
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/net/${table}`, 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((cells) => cells[3] === LISTEN && files.includes(`socket:[${cells[9]}]`))
    .map((cells) => cells[1]!.split(':'))
    .map(([address, port]) => ({ port: parseInt(port!, 16), loopback: LOOPBACK.test(address!) }));
}
