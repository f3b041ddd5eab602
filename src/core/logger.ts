/** Where the client reports. A pino logger and `console` both fit as they are. */
export interface Logger {
  debug(details: object, message: string): void;
  warn(details: object, message: string): void;
}

/** Serves when none is given: warnings go the way of Node's own, the rest nowhere. */
export const defaultLogger: Logger = {
  debug() {},
  warn(_details, message) {
    process.emitWarning(message, 'IoTDBWarning');
  },
};
