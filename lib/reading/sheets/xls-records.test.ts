import { expect, test } from 'vitest';
import { sheetJs } from '@/lib/reading/containers/sheet-js';

test("SheetJS still gives each record a `read_shift` that reads NaN past the record's end", () => {
  const record = Buffer.of(1);
  sheetJs.CFB.utils.prep_blob(record, 0);
  expect(Object.hasOwn(record, 'read_shift')).toBe(true);
  expect(record.read_shift(2)).toBeNaN();
});
