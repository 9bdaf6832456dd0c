import { format, getFormatDateInfo, isDateFormat } from 'numfmt';

export const DAYS_FROM_1900_TO_1904 = 1462;

/** Whether a format only groups, pads and rounds, and so adds nothing to the number. */
const isPlain = (pattern: string): boolean =>
  !pattern.startsWith('00') &&
  /^[#0?,.@ ()]*$/.test(
    (pattern.split(';')[0] ?? '').replace(/[_*].|\[(?!\$[^-])[^\]]*\]|\\(?=[ ()])|general|e[+-]/gi, ''),
  );

function writer(pattern: string, epochDays: number): (value: number) => string {
  const inFull = (value: number): string => String(Number(value.toPrecision(15)));
  const shown = (used: string, value: number): string =>
    format(used, value, { throws: false, nbsp: false, invalid: '', overflow: '' }).trim();
  if (isPlain(pattern)) return inFull;
  if (!isDateFormat(pattern)) return (value) => shown(pattern, value) || inFull(value);
  const { year, day, hours, seconds } = getFormatDateInfo(pattern);
  const time = hours || seconds ? (seconds ? 'hh:mm:ss' : 'hh:mm') : '';
  return year || day || (!time && !pattern.includes('['))
    ? (value) => shown(`yyyy-mm-dd ${time}`.trim(), value + epochDays) || inFull(value)
    : (value) => shown(pattern, value) || inFull(value);
}

const MAX_KEPT = 1000;
const writers = new Map<string, (value: number) => string>();

/**
 * A cell's number as text. Dates are in ISO order and plain numbers in full, so that neither depends on the sheet's
 * locale. A format that adds a currency, a unit or a prefix is applied as the sheet shows it.
 */
export function numberText(value: number, pattern: string, epochDays: number): string {
  const key = `${epochDays} ${pattern}`;
  if (writers.size > MAX_KEPT) writers.clear();
  const write = writers.get(key) ?? writer(pattern, epochDays);
  writers.set(key, write);
  return write(value);
}
