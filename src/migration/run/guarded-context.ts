import type { Executor } from '../../session/executor.js';
import type { MigrationContext } from '../context.js';

function guardedExecutor(executor: Executor, guard: () => unknown): Executor {
  return new Proxy(executor, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return async (...args: unknown[]): Promise<unknown> => {
        await guard();
        return member.apply(target, args);
      };
    },
  });
}

/** The same context, in which every call to the server first awaits `guard`, and fails if that does. */
export function guardedContext(context: MigrationContext, guard: () => unknown): MigrationContext {
  return { ...context, executorFor: (kind) => guardedExecutor(context.executorFor(kind), guard) };
}
