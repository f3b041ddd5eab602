import { unguardFormula } from '../../../core/data/value-text.js';
import type { Member } from '../../values/value-parsers.js';
import { withoutType } from '../iotdb-export.js';

/** A name without its case, spaces, underscores and hyphens. */
export function folded(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

/** Finds the member that a header means. */
export class ColumnNames {
  private readonly exact = new Map<string, Member | null>();
  /** `undefined` where two members would match. */
  private readonly loose = new Map<string, Member | null | undefined>();

  /** With `storedFirst`, a name that is one member's stored name and another's property means the former. */
  constructor(members: readonly Member[], columns: ReadonlyMap<string, string | null>, storedFirst = false) {
    const byName = members.map((member) => [member.name, member] as const);
    const byProperty = members.map((member) => [member.property, member] as const);
    const memberOf = new Map(byProperty);
    const mapped = [...columns].map(
      ([header, to]) => [header, to === null ? null : memberOf.get(to)!] as const,
    );
    // Each list overrides those before it.
    this.loose.set(
      'timestamp',
      members.find(({ role }) => role === 'time'),
    );
    for (const list of [...(storedFirst ? [byProperty, byName] : [byName, byProperty]), mapped]) {
      const seen = new Set<string>();
      for (const [name, member] of list) {
        const key = folded(name);
        this.exact.set(name, member);
        this.loose.set(key, seen.has(key) ? undefined : member);
        seen.add(key);
      }
    }
    for (const [header] of mapped)
      for (const [name] of [...byName, ...byProperty])
        if (!columns.has(name) && folded(name) === folded(header)) this.exact.delete(name);
  }

  /** `null` for a column that is to be skipped, `undefined` for an unknown one. */
  find(header: string): Member | null | undefined {
    for (const name of [header, withoutType(unguardFormula(header.trim()))])
      if (this.exact.has(name)) return this.exact.get(name);
    return this.loose.get(folded(withoutType(header.trim())));
  }
}
