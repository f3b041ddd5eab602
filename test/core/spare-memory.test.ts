import { execFileSync } from 'node:child_process';
import { expect } from 'chai';

const MODULE = new URL('../../src/core/spare-memory.ts', import.meta.url);

/** In a process of its own, since the memory is that of the whole process. */
function outcomeOf(script) {
  const source = `import { releaseMemory, takePrivateMemory } from '${MODULE}';
    const take = (megabytes) => takePrivateMemory(megabytes * 2 ** 20);
    const isCounted = (memory) => memory instanceof ArrayBuffer;
    console.log(JSON.stringify(await (async () => { ${script} })()));`;
  const flags = ['--expose-gc', '--import', 'tsx', '--input-type=module', '--eval', source];
  return JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8' }));
}

describe('memory that is too large to keep', () => {
  it('has one user at a time, and serves the next only if it is large enough', () => {
    const outcome = outcomeOf(`
      const [first, second] = [take(20), take(20)];
      releaseMemory(second);
      const third = take(20);
      releaseMemory(first);
      const [larger, reused, last] = [take(21), take(17), take(17)];
      return [first, second, third, larger, reused, last].map((memory) => memory === first);`);
    expect(outcome).to.deep.equal([true, false, false, false, true, false]);
  });

  it('escapes the count of the collector for one block at most, even if none is given back', () => {
    const outcome = outcomeOf(`
      const counted = [20, 20, 30].map((size) => isCounted(take(size)));
      await new Promise(setImmediate);
      gc();
      return [...counted, isCounted(take(30))];`);
    expect(outcome).to.deep.equal([false, true, true, false]);
  });
});
