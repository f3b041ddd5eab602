// class-validator's decorators are of the experimental kind. Compiled as standard ones, they throw a TypeError that
// names no cause, before any decorator of ours is applied. So that error can only be explained on its way out.

export const MISSING_FLAG_ADVICE =
  'class-validator\'s decorators need "experimentalDecorators": true in tsconfig.json. ' +
  "Set it, or pass them as options, as in @Field('DOUBLE', { rules: [Min(0)] }).";

function explain(error: unknown): void {
  if (!(error instanceof TypeError) || !error.message.includes("undefined (reading 'constructor')")) return;
  const message = `${error.message}. ${MISSING_FLAG_ADVICE}`;
  error.stack = error.stack?.replace(error.message, message);
  error.message = message;
}

/** Call it when a class starts to be defined, and its result when that has succeeded. No listener is left then. */
export function watchForMissingFlag(): () => void {
  const stop = (): void => void process.off('uncaughtExceptionMonitor', explain);
  stop();
  process.on('uncaughtExceptionMonitor', explain);
  return stop;
}
