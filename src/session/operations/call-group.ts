import type { CallRunner } from '../calls/call-runner.js';

/** Some of the native calls. A group holds no state, so any number of them can make up a session or a pool. */
export abstract class CallGroup {
  /** @internal */
  abstract get runner(): CallRunner;
}

/** Gives a class the methods of each group. Its type gets them from an interface of the same name. */
export function includeCalls(
  target: { prototype: CallGroup },
  groups: readonly { prototype: CallGroup }[],
): void {
  for (const { prototype } of groups) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (name !== 'constructor') Object.defineProperty(target.prototype, name, member);
    }
  }
}
