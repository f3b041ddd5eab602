// V8 learns one property name at each place in the code that reads `row[name]`. A place that sees a second name falls
// back on a search, and boxes every number. So code that is not emitted reads each name at a place of its own.

const SITES = 48;

const sites = new Map<string, number>();

/** The site of a property that holds numbers, for all models. Once the sites are taken, further names share one. */
export function siteOf(name: string): number {
  if (!sites.has(name) && sites.size < SITES) sites.set(name, sites.size);
  return sites.get(name) ?? SITES;
}

/** Gives `row[name]` at any site. With many more cases, V8 would no longer inline it. */
// prettier-ignore
export function readAt(site: number, row: Readonly<Record<string, unknown>>, name: string): unknown {
  switch (site) {
    case 0: return row[name]; case 1: return row[name]; case 2: return row[name]; case 3: return row[name];
    case 4: return row[name]; case 5: return row[name]; case 6: return row[name]; case 7: return row[name];
    case 8: return row[name]; case 9: return row[name]; case 10: return row[name]; case 11: return row[name];
    case 12: return row[name]; case 13: return row[name]; case 14: return row[name]; case 15: return row[name];
    case 16: return row[name]; case 17: return row[name]; case 18: return row[name]; case 19: return row[name];
    case 20: return row[name]; case 21: return row[name]; case 22: return row[name]; case 23: return row[name];
    case 24: return row[name]; case 25: return row[name]; case 26: return row[name]; case 27: return row[name];
    case 28: return row[name]; case 29: return row[name]; case 30: return row[name]; case 31: return row[name];
    case 32: return row[name]; case 33: return row[name]; case 34: return row[name]; case 35: return row[name];
    case 36: return row[name]; case 37: return row[name]; case 38: return row[name]; case 39: return row[name];
    case 40: return row[name]; case 41: return row[name]; case 42: return row[name]; case 43: return row[name];
    case 44: return row[name]; case 45: return row[name]; case 46: return row[name]; case 47: return row[name];
    default: return row[name];
  }
}
