import { IoTDBError, SpoolError } from '../../core/errors.js';

/** A failure of the file system, as an error that names the spool. */
export function diskError(error: unknown, directory: string): IoTDBError {
  if (error instanceof IoTDBError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    const advice = 'Free some space, or set spool.maxBytes below what the disk can hold.';
    return new SpoolError(
      'SPOOL_FULL',
      `The disk has no room for the spool ${directory} (${code}). ${advice}`,
      { cause: error },
    );
  }
  return new SpoolError('SPOOL_IO', `The spool ${directory} cannot be used: ${message}`, { cause: error });
}
