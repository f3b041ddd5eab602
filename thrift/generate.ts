import { readFileSync, writeFileSync } from 'node:fs';
import { emitStubs } from './emit-stubs.js';
import { readIdl } from './idl.js';

const idl = readIdl(readFileSync(new URL('iotdb.thrift', import.meta.url), 'utf8'));
writeFileSync(new URL('stubs.generated.ts', import.meta.url), emitStubs(idl));
