import { floorDivide } from './time-input.js';
import { earlier, later } from './time-range.js';
import { DAY_MS, type Zone } from './zone.js';

/**
 * The instants, in ticks, at which a zone's clock shows a whole multiple of a length. A multiple that the clock
 * shows twice counts twice. One that it skips counts at the jump.
 */
export class ClockMultiples {
  /** The offset of the day that was last asked for, unless it changes during that day. */
  private cached: { day: number; offset: number | undefined } = { day: NaN, offset: undefined };

  constructor(
    private readonly zone: Zone,
    private readonly length: bigint,
    private readonly ticksPerMs: bigint,
  ) {}

  atOrBefore(time: bigint): bigint {
    const offset = this.offsetAt(time);
    const multiple = this.floor(time + offset) - offset;
    if (this.offsetAt(multiple) === offset) return multiple;
    const change = this.changeBetween(multiple, time);
    return this.after(change - 1n) === change ? change : this.atOrBefore(change - 1n);
  }

  after(time: bigint): bigint {
    const offset = this.offsetAt(time);
    const multiple = this.floor(time + offset) + this.length - offset;
    if (this.offsetAt(multiple) === offset) return multiple;
    const change = this.changeBetween(time, multiple);
    const newOffset = this.offsetAt(change);
    const wallTime = -this.floor(-(change + earlier(offset, newOffset)));
    return later(change, wallTime - newOffset);
  }

  private floor(wallTime: bigint): bigint {
    return floorDivide(wallTime, this.length) * this.length;
  }

  /** The first tick of `(low, high]` with another offset than `low`. */
  private changeBetween(low: bigint, high: bigint): bigint {
    const offset = this.offsetAt(low);
    while (high - low > 1n) {
      const middle = low + (high - low) / 2n;
      if (this.offsetAt(middle) === offset) low = middle;
      else high = middle;
    }
    return high;
  }

  private offsetAt(time: bigint): bigint {
    const lookUp = (millis: number): number => this.zone.wallTime(millis) - millis;
    const millis = Number(floorDivide(time, this.ticksPerMs));
    const day = Math.floor(millis / DAY_MS) * DAY_MS;
    if (day !== this.cached.day) {
      const offset = lookUp(day);
      this.cached = { day, offset: offset === lookUp(day + DAY_MS) ? offset : undefined };
    }
    return BigInt(this.cached.offset ?? lookUp(millis)) * this.ticksPerMs;
  }
}
