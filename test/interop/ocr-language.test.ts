import { expect, test } from 'vitest';
import { picture } from '@/test/support/sample-scans';
import { ownServer } from '@/test/support/shared';

test('a language named in MNEMOSYNE_OCR_LANGUAGES is installed with npm, and reads its own letters', async () => {
  const { admin } = await ownServer({ MNEMOSYNE_OCR_LANGUAGES: 'deu' });
  const scan = await (await picture('Die Straße führt über die Brücke')).png().toBuffer();
  const { item_uid } = await admin.upload(await admin.library('Scans'), 'scan.png', scan);
  expect((await admin.tool('fetch', { id: item_uid })).text).toBe('Die Straße führt über die Brücke');
});
