import { inspect } from 'node:util';
import colors from 'picocolors';
import { IoTDBError } from '../../src/core/errors.js';
import { clearProgress } from './progress.js';

/** The exit code of a command that could not do its job. 1 is for a `--check` that found a difference. */
export const FAILED = 2;

/** The argument parser quotes what it does not understand, and that may be a URL. */
export function withoutPasswords(text: string): string {
  return text.replace(/:(?!\/\/)\S.*@/g, ':***@');
}

function describeFailure(error: unknown): string {
  if (!/^(?:0|false|)$/i.test(process.env.IOTDB_ORM_DEBUG ?? '')) return inspect(error);
  if (error instanceof IoTDBError || (error instanceof Error && 'syscall' in error)) return error.message;
  return `${withoutPasswords(String(error))}\nThis is unexpected. Set IOTDB_ORM_DEBUG=1 to see where it happened.`;
}

/** Prints an error as one message, without a stack trace. */
export function reportFailure(error: unknown): void {
  clearProgress();
  console.error(`${colors.red('error:')} ${describeFailure(error)}`);
}
