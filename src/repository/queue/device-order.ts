import { untilAborted } from '../../core/async/abort.js';
import { withOutcome } from '../tablets/write-job.js';

/** Runs writes that share a device in the order given, and all others at once. */
export class DeviceOrder {
  /** By device, the newest write to it. These never reject. */
  private readonly newest = new Map<string, Promise<void>>();

  inTurn(devices: readonly string[], write: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    const { newest } = this;
    let earlier: Set<Promise<void>> | undefined;
    for (const name of devices) {
      const other = newest.get(name);
      if (other) (earlier ??= new Set()).add(other);
    }
    const turn = earlier && Promise.all(earlier);
    const written = turn
      ? untilAborted(turn, signal).then(write, (error: unknown) => Promise.reject(withOutcome(error, false)))
      : write();
    const release = (): void => {
      for (const name of devices) if (newest.get(name) === settled) newest.delete(name);
    };
    // A write that is aborted while it waits must still keep those after it behind those before it.
    const settled: Promise<void> = written.then(release, () => Promise.resolve(turn).then(release));
    for (const name of devices) newest.set(name, settled);
    return written;
  }
}
