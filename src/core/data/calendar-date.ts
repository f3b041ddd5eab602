const DATE_TEXT = /^\d{4}-\d\d-\d\d$/;

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** `'2024-02-29'` to 20240229, or -1 when it is no day of the years 1000 to 9999, which is all IoTDB takes. */
export function packDate(text: string): number {
  if (!DATE_TEXT.test(text)) return -1;
  const year = Number(text.slice(0, 4));
  const month = Number(text.slice(5, 7));
  const day = Number(text.slice(8));
  if (year < 1000 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return -1;
  return year * 10000 + month * 100 + day;
}

/** 20240229 to `'2024-02-29'`. The server stores any integer, so the digits are shown as they are. */
export function unpackDate(packed: number): string {
  const digits = String(packed).padStart(8, '0');
  return `${digits.slice(0, -4)}-${digits.slice(-4, -2)}-${digits.slice(-2)}`;
}
