import { sheetJs } from '@/lib/reading/containers/sheet-js';
import type { Parts } from './sample-files';

/** `attachments` maps each name to its bytes. */
export function eml(subject: string, body: string, attachments: Parts = {}) {
  const parts = [
    `Content-Type: text/${body.startsWith('<') ? 'html' : 'plain'}; charset=utf-8\r\n\r\n${body}`,
    ...Object.entries(attachments).map(
      ([name, bytes]) =>
        `Content-Type: application/octet-stream\r\nContent-Disposition: attachment; filename="${name}"\r\nContent-Transfer-Encoding: base64\r\n\r\n${Buffer.from(bytes).toString('base64')}`,
    ),
  ];
  const head = `From: Stores <stores@example.org>\r\nSubject: ${subject}\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=cut`;
  return Buffer.from(`${head}\r\n\r\n${parts.map((part) => `--cut\r\n${part}\r\n`).join('')}--cut--\r\n`);
}

export const mbox = (messages: Buffer[]) =>
  Buffer.concat(
    messages.flatMap((message) => [
      Buffer.from('From - Mon Mar  4 09:00:00 2024\n'),
      message,
      Buffer.from('\n'),
    ]),
  );

/** A mail as Outlook saves it: a compound file with a stream for each property. */
export function msg(subject: string, body: string, attachments: Parts = {}) {
  const { CFB } = sheetJs;
  const file = CFB.utils.cfb_new();
  const add = (path: string, value: string | Buffer) =>
    CFB.utils.cfb_add(file, path, typeof value === 'string' ? Buffer.from(value, 'utf16le') : value);
  add('/__properties_version1.0', Buffer.alloc(32));
  add('/__substg1.0_0037001F', subject);
  add('/__substg1.0_1000001F', body);
  Object.entries(attachments).forEach(([name, bytes], index) => {
    add(`/__attach_version1.0_#0000000${index}/__substg1.0_3707001F`, name);
    add(`/__attach_version1.0_#0000000${index}/__substg1.0_37010102`, Buffer.from(bytes));
  });
  return Buffer.from(CFB.write(file, { type: 'buffer' }));
}
