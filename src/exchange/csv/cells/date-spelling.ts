import { ValueError } from '../../../model/record/property-value.js';

type DateOrder = 'dmy' | 'mdy' | 'ymd';
type YearMonthDay = [year: string, month: string, day: string];

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const CLOCK =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? *(?:([ap])\.?m\.?)? *(Z|UTC|GMT)? *(?:([+-]\d\d?(?::?\d\d)?)(?: \([^()]+\)|\[[^[\]]+\])?)?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[T ](\d\d)(\d\d)(\d\d)(.*))?$/;
const NUMERIC = /^(\d{1,4})([/.-]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const CJK = /^(\d{4})年(\d\d?)月(\d\d?)日$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?([a-z]{3,9})\.?,?[ /-]?(\d\d|\d{4})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[ /-](\d\d?)(?:st|nd|rd|th)?,?[ /-](\d\d|\d{4})$/i;

const two = (digits: string | number): string => String(digits).padStart(2, '0');

function monthNamed(name: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

/** The date, and the rest as ISO text that starts with `T`. */
function splitClock(cell: string): [date: string, clock: string] {
  const text = cell
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(COMPACT, (_, y, m, d, h, min, s, rest) =>
      h ? `${y}-${m}-${d}T${h}:${min}:${s}${rest}` : `${y}-${m}-${d}`,
    );
  const match = CLOCK.exec(text);
  if (!match) return [text, ''];
  const [, hours, minutes, seconds = '00', fraction = '', half, utc, offset] = match;
  let hour = Number(hours);
  if (half) hour = hour < 1 || hour > 12 ? NaN : (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const zone = offset?.replace(/^([+-])(\d)(?=:|$|\d\d$)/, '$10$2') ?? (utc ? 'Z' : '');
  return [text.slice(0, match.index), `T${two(hour)}:${minutes}:${seconds}${fraction}${zone}`];
}

/** The order of a date with a full year at its end, if only one gives a month. */
function orderOf([, first, , second, last]: RegExpExecArray): DateOrder | undefined {
  if (first!.length > 2 || last!.length !== 4 || +first! > 12 === +second! > 12) return undefined;
  return +first! > 12 ? 'dmy' : 'mdy';
}

/** How one column writes its dates. */
export class DateSpelling {
  private readonly seen = new Set<DateOrder>();

  constructor(private readonly given: DateOrder | undefined) {}

  learn(text: string): void {
    const parts = NUMERIC.exec(splitClock(text)[0]);
    const order = parts && orderOf(parts);
    if (order) this.seen.add(order);
  }

  /** The date or time as ISO text, which may still name a day that does not exist. Other text is given back. */
  iso(text: string): string | ValueError {
    const [date, clock] = splitClock(text);
    const parts = this.partsOf(date);
    if (!Array.isArray(parts)) return parts ?? text;
    const [year, month, day] = parts;
    const century = year.length !== 2 ? '' : +year < 69 ? '20' : '19';
    return `${century}${year}-${two(month)}-${two(day)}${clock}`;
  }

  private partsOf(date: string): YearMonthDay | ValueError | undefined {
    let parts: RegExpExecArray | null;
    if ((parts = NUMERIC.exec(date))) return this.ordered(parts);
    if ((parts = DAY_THEN_NAME.exec(date))) return [parts[3]!, monthNamed(parts[2]!), parts[1]!];
    if ((parts = NAME_THEN_DAY.exec(date))) return [parts[3]!, monthNamed(parts[1]!), parts[2]!];
    return CJK.exec(date)?.slice(1) as YearMonthDay | undefined;
  }

  private ordered(parts: RegExpExecArray): YearMonthDay | ValueError {
    const [date, first = '', separator, second = '', last = ''] = parts;
    if (first.length > 2) return [first, second, last];
    let order = this.given;
    if (!order && last.length === 4) {
      const own = orderOf(parts);
      if (own) this.seen.add(own);
      // Dates with points have the day first wherever they are in use.
      if (this.seen.size === 0 && (separator === '.' || +first === +second || +first > 12)) order = 'dmy';
      if (this.seen.size === 1) [order] = this.seen;
    }
    if (order === 'dmy') return [last, second, first];
    if (order === 'mdy') return [last, first, second];
    if (order === 'ymd') return [first, second, last];
    const cause =
      this.seen.size > 1 ? 'the column has both day-first and month-first dates' : `'${date}' is ambiguous`;
    return new ValueError(`${cause}. Pass the option dateOrder: 'dmy', 'mdy' or 'ymd'`);
  }
}
