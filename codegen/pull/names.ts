/** Visible letters of the basic plane, which every compiler takes in an identifier. */
const LETTER = '(?![\\p{Default_Ignorable_Code_Point}\\u{10000}-\\u{10ffff}])(?=\\p{ID_Start})\\p{L}';
const IDENTIFIER = new RegExp(`^(?:${LETTER}|[_$])(?:${LETTER}|[\\d_$])*$`, 'u');
const WORD = new RegExp(`(?:${LETTER}|\\d)+`, 'gu');
const MAX_CLASS_NAME = 60;

/** Filter operators, and what every object has already. */
const UNFIT_PROPERTIES = ['AND', 'OR', 'NOT', ...Object.getOwnPropertyNames(Object.prototype)];
/** What a pulled file or the compiler's output refers to, and what Windows takes for no file's name. */
const UNFIT_CLASS =
  /^(?:Attribute|Device|Field|Key|Time|Date|Uint8Array|Object|Reflect|Symbol|Promise|Number|String|Boolean|BigInt|TypeError|Index|Con|Prn|Aux|Nul|(?:Com|Lpt)\d)$/i;

function pascalCase(text: string): string {
  return (text.match(WORD) ?? [])
    .map((word) => word.replace(/^[a-z]/, (first) => first.toUpperCase()))
    .join('');
}

/** Hands out names, numbering those that are wanted again. */
class NamePool {
  private readonly taken: Set<string>;
  private readonly lastNumber = new Map<string, number>();

  constructor(
    unfit: readonly string[],
    private readonly keyOf: (name: string) => string = (name) => name,
  ) {
    this.taken = new Set(unfit);
  }

  isFree(name: string): boolean {
    return !this.taken.has(this.keyOf(name));
  }

  take(wanted: string): string {
    let [name, number] = [wanted, this.lastNumber.get(wanted) ?? 1];
    while (!this.isFree(name)) name = `${wanted}_${++number}`;
    this.lastNumber.set(wanted, number);
    this.taken.add(this.keyOf(name));
    return name;
  }
}

/** A distinct, legal property for each name. Those that are legal already are kept, the earliest first. */
export function propertyNames(names: readonly string[]): string[] {
  const pool = new NamePool(UNFIT_PROPERTIES);
  const kept = names.map((name) =>
    IDENTIFIER.test(name) && pool.isFree(name) ? pool.take(name) : undefined,
  );
  return names.map((name, at) => {
    const words = pascalCase(name);
    const camel = words.replace(/^[A-Z]+/, (start) => start.toLowerCase());
    return kept[at] ?? pool.take(IDENTIFIER.test(camel) ? camel : `field${words}`);
  });
}

/** The file of a class, without its extension. */
export function fileStem(className: string): string {
  return className.replace(/([a-z\d])([A-Z])/g, '$1-$2').toLowerCase();
}

/** Equal for names that some file system takes for one. */
export function foldedName(fileName: string): string {
  return fileName.normalize('NFKD').toLowerCase().toUpperCase();
}

/** A class for each location, named for its last node, and for its parent too where locations end alike. */
export function classNames(locations: readonly (readonly string[])[]): string[] {
  const nameOf = (nodes: readonly string[]): string => {
    const words = pascalCase(nodes.join(' ')).slice(0, MAX_CLASS_NAME);
    if (!IDENTIFIER.test(words)) return `Model${words}`;
    return UNFIT_CLASS.test(words) ? `${words}Model` : words;
  };
  const short = locations.map((nodes) => nameOf(nodes.slice(-1)));
  const uses = new Map<string, number>();
  for (const name of short) uses.set(name, (uses.get(name) ?? 0) + 1);
  const pool = new NamePool([], (name) => foldedName(fileStem(name)));
  return locations.map((nodes, at) =>
    pool.take(uses.get(short[at]!) === 1 ? short[at]! : nameOf(nodes.slice(-2))),
  );
}
