import { joinPath, parsePath } from '../../../core/path.js';
import type { ModelDefinition } from '../../../model/declare/definition.js';
import { ValueError } from '../../../model/record/property-value.js';
import { shown } from '../../row-parser.js';
import { parseInteger } from '../../values/numbers.js';
import type { Member } from '../../values/value-parsers.js';
import { refuseOption } from '../import-options.js';

export function nodesOf(path: string): string[] | undefined {
  try {
    return parsePath(path);
  } catch {
    return undefined;
  }
}

/** Reads keys from the device paths in an export of the tree model. They are a path's last nodes. */
export class DevicePaths {
  /** The nodes above the keys. For a model without a path, those of the first device. */
  private parent: readonly string[] | undefined;

  constructor(
    { storage }: ModelDefinition,
    readonly keys: readonly Member[],
    sourcePath: string | undefined,
  ) {
    if (sourcePath !== undefined)
      this.parent =
        nodesOf(sourcePath) ?? refuseOption("sourcePath must be a path, such as 'root.wind.turbines'");
    else if ('path' in storage) this.parent = storage.path;
  }

  keysOf(nodes: readonly string[] | undefined): Record<string, unknown> | ValueError {
    if (nodes?.[0] !== 'root') return new ValueError('expected the path of a device');
    const parent = (this.parent ??= nodes.slice(0, Math.max(1, nodes.length - this.keys.length)));
    if (nodes.length !== parent.length + this.keys.length || parent.some((node, at) => node !== nodes[at])) {
      const pattern = [joinPath(parent), ...this.keys.map(({ property }) => `<${property}>`)].join('.');
      return new ValueError(
        `the device ${shown(nodes.join('.'))} does not match ${pattern}. ` +
          'To import from another path, pass the option sourcePath',
      );
    }
    const values: Record<string, unknown> = {};
    for (const [at, { property, asNumber }] of this.keys.entries()) {
      const node = nodes[parent.length + at];
      const value = asNumber ? parseInteger(node) : node;
      if (value instanceof ValueError) return new ValueError(`${property}: ${value.problem}`);
      values[property] = value;
    }
    return values;
  }
}
