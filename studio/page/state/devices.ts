import type { Cell, DeviceId, ModelInfo } from '../../protocol.js';

export function keyCount(model: ModelInfo): number {
  return model.columns.filter(({ role }) => role === 'key').length;
}

export function deviceOf(model: ModelInfo, row: Cell[]): DeviceId {
  return row.slice(0, keyCount(model)) as DeviceId;
}

/** A model without keys has one device, at its own location. */
export function deviceLabel(model: ModelInfo, device: DeviceId): string {
  return device.length === 0 ? model.location : device.join(' / ');
}

export function includes<T>(list: readonly T[], item: T): boolean {
  return list.some((each) => JSON.stringify(each) === JSON.stringify(item));
}

/** The list with the item added, or without it if it was there. */
export function toggled<T>(list: readonly T[], item: T): T[] {
  return includes(list, item) ? list.filter((each) => !includes([item], each)) : [...list, item];
}
