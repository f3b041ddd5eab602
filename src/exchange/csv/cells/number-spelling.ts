import { ValueError } from '../../../model/record/property-value.js';

type Separator = '.' | ',';

/** A number in which the one separator may start the fraction or a group of thousands. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** By decimal separator: digits, plain or in groups (also the Indian ones), then a fraction and an exponent. */
const FORMS = {
  '.': /^[+-]?(?:\d*|[1-9]\d{0,2}([,'’\s])(?:\d{2,3}\1)*\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?$/,
  ',': /^[+-]?(?:\d*|[1-9]\d{0,2}([.'’\s])(?:\d{3}\1)*\d{3})(?:,\d*)?(?:[eE][+-]?\d+)?$/,
};

/** Replaces full-width characters, the typographic minus, and the minus of accounts: `(5)` and `5-`. */
function withPlainSigns(text: string): string {
  return text
    .replace(/[＋-９]/g, (character) => character.normalize('NFKC'))
    .replace('−', '-')
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2');
}

/** The decimal separator of a number that can be read with one only. */
function separatorOf(text: string): Separator | undefined {
  const [point, comma] = [FORMS['.'].test(text), FORMS[','].test(text)];
  return point === comma ? undefined : point ? '.' : ',';
}

/** How one file writes its numbers. */
export class NumberSpelling {
  private readonly seen = new Set<Separator>();

  constructor(
    private readonly given: Separator | undefined,
    private readonly delimiter: string,
  ) {}

  /** Whether a point may be taken for the decimal separator without a closer look. */
  get usesPoint(): boolean {
    if (this.given) return this.given === '.';
    // Semicolons are what spreadsheets write where the comma is the decimal separator.
    return !this.seen.has(',') && (this.delimiter !== ';' || this.seen.has('.'));
  }

  learn(text: string): void {
    const separator = separatorOf(withPlainSigns(text));
    if (separator) this.seen.add(separator);
  }

  /** The number with a decimal point and no groups. Text that is no number is given back. */
  plain(cell: string): string | ValueError {
    const text = withPlainSigns(cell);
    let separator = this.given;
    if (!separator && AMBIGUOUS.test(text)) {
      // Groups of thousands are never assumed: that mistake would be a factor of 1000.
      separator = text.includes(',') ? ',' : '.';
      const isShown = separator === '.' ? this.usesPoint : this.seen.has(',') && !this.seen.has('.');
      if (!isShown) {
        return new ValueError(
          `'${text}' is ambiguous: the separator may mark thousands or a fraction. Pass the option decimal: '.' or ','`,
        );
      }
    }
    if (!separator) this.learn(text);
    separator ??= separatorOf(text) ?? '.';
    if (FORMS[separator].test(text))
      return text.replace(/[.,'’\s]/g, (mark) => (mark === separator ? '.' : ''));
    return separatorOf(text)
      ? new ValueError(`the number does not fit the option decimal: '${separator}'`)
      : text;
  }
}
