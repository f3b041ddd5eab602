import { IoTDBError } from '../core/errors.js';
import { isNativeError } from '../core/input/value-kind.js';

/** Why a local server could not be had. */
export type LocalServerErrorCode =
  | 'JAVA_MISSING'
  | 'MAVEN_MISSING'
  | 'DOWNLOAD_FAILED'
  | 'PORT_TAKEN'
  | 'DIRECTORY_UNUSABLE'
  | 'SERVER_FAILED';

/** A local server that could not be downloaded or started, or that ended by itself. */
export class LocalServerError extends IoTDBError {
  declare readonly code: LocalServerErrorCode;

  constructor(code: LocalServerErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
    this.name = 'LocalServerError';
  }
}

/** Gives the file system's errors, which have a `syscall`, a cure. Others pass unchanged. */
export function explainFileError(error: unknown, directory: string, cure: string): unknown {
  if (!(isNativeError(error) && 'syscall' in error)) return error;
  const message = `Cannot write to ${directory} (${error.message}). ${cure}`;
  return new LocalServerError('DIRECTORY_UNUSABLE', message, { cause: error });
}
