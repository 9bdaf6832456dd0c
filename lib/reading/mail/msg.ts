import { createRequire } from 'node:module';
import type * as Decompress from '@kenjiuno/decompressrtf';
import type * as Msg from '@kenjiuno/msgreader';
import iconv from 'iconv-lite';
import { damaged, orDamaged, type Block, type ReadContext } from '@/lib/reading/blocks/document';
import { requireSoundContainer } from '@/lib/reading/containers/compound-file';
import { decodeText } from '@/lib/reading/text/decode-text';
import { readRtf } from '@/lib/reading/word/rtf';
import { mailBlocks, mailbox, mailBody } from './mail';

// Bundlers and Node disagree on what the default export of these CommonJS packages is.
const require = createRequire(import.meta.url);
const { default: MsgReader } = require('@kenjiuno/msgreader') as typeof Msg;
const { decompressRTF } = require('@kenjiuno/decompressrtf') as typeof Decompress;

/** Each field says its own type, so in a damaged file a text can come as bytes or as a number. */
const hasMistypedText = ({
  subject,
  body,
  bodyHtml,
  fileName,
  fileNameShort,
  name,
}: Msg.FieldsData): boolean =>
  [subject, body, bodyHtml, fileName, fileNameShort, name].some((text) => typeof (text ?? '') !== 'string');

function open(bytes: Buffer, ansiEncoding: string): { reader: Msg.default; mail: Msg.FieldsData } {
  const reader = new MsgReader(new Uint8Array(bytes).buffer);
  reader.parserConfig = { ansiEncoding };
  const mail = orDamaged(() => reader.getFileData());
  if (mail.error || [mail, ...(mail.attachments ?? [])].some(hasMistypedText)) damaged();
  return { reader, mail };
}

async function bodyOf({ body, bodyHtml, html, compressedRtf }: Msg.FieldsData): Promise<Iterable<Block>> {
  const page = bodyHtml ?? (html && decodeText(Buffer.from(html))?.text);
  if (page || body?.trim() || !compressedRtf) return mailBody(page, body);
  return readRtf(Buffer.from(orDamaged(() => decompressRTF([...compressedRtf]))));
}

/** A mail as Outlook saves it. */
export async function readMsg(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  requireSoundContainer(bytes);
  const first = open(bytes, 'windows-1252');
  // An older message has its text in a code page, which is known only once it has been read.
  const encoding = `cp${first.mail.messageCodepage ?? first.mail.internetCodepage}`;
  const { reader, mail } =
    encoding !== 'cp1252' && iconv.encodingExists(encoding) ? open(bytes, encoding) : first;
  const recipients = (type: string): string =>
    (mail.recipients ?? [])
      .filter(({ recipType = 'to' }) => recipType === type)
      .map(({ name, smtpAddress, email }) => mailbox(name, smtpAddress ?? email))
      .join(', ');
  return mailBlocks(
    {
      subject: mail.subject,
      headers: {
        From: mailbox(mail.senderName, mail.senderSmtpAddress ?? mail.senderEmail),
        To: recipients('to'),
        Cc: recipients('cc'),
        Date: mail.clientSubmitTime ?? mail.messageDeliveryTime,
      },
      body: await bodyOf(mail),
      attachments: (mail.attachments ?? []).map((attachment, index) => ({
        name: attachment.fileName ?? attachment.fileNameShort ?? attachment.name ?? `unnamed-${index + 1}`,
        optional: attachment.attachmentHidden,
        load: () => Buffer.from(orDamaged(() => reader.getAttachment(attachment)).content),
      })),
    },
    context,
  );
}
