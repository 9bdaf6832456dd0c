import PostalMime, { type Address, type Attachment, type Email } from 'postal-mime';
import { damaged, type Block, type InnerFile, type ReadContext } from '@/lib/reading/blocks/document';
import { readPlainText } from '@/lib/reading/text/plain-text';
import { readHtml } from '@/lib/reading/web/html';

export interface Mail {
  subject?: string;
  /** Such as From and Date. */
  headers: Record<string, string | undefined>;
  body: Iterable<Block>;
  attachments: Omit<InnerFile, 'noun'>[];
}

/** What a mail reads as, whichever format it came in. */
export async function mailBlocks(
  { subject, headers, body, attachments }: Mail,
  context: ReadContext,
): Promise<Block[]> {
  const lines = Object.entries(headers).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
  const blocks: Block[][] = [
    [{ text: subject ?? '', headingLevel: 1 }, { text: lines.join('\n') }],
    [...body].map((block) =>
      block.headingLevel ? { ...block, headingLevel: block.headingLevel + 1 } : block,
    ),
  ];
  for (const attachment of attachments)
    blocks.push(await context.readInner({ ...attachment, noun: 'attachment' }));
  return blocks.flat();
}

/** The HTML has the tables, and the plain text is often a mere pointer to it. */
export function mailBody(html = '', text = ''): Iterable<Block> {
  const blocks = readHtml(html, { whole: true, addresses: true });
  return blocks.length > 0 ? blocks : readPlainText(text.replaceAll('\r\n', '\n'));
}

export const mailbox = (name?: string, address?: string): string =>
  name && address && name !== address ? `${name} <${address}>` : name || address || '';

const listOf = (addresses: (Address | undefined)[] = []): string =>
  addresses
    .flatMap((each) => each?.group ?? each ?? [])
    .map(({ name, address }) => mailbox(name, address))
    .join(', ');

const parse = (bytes: Buffer): Promise<Email> =>
  PostalMime.parse(bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0), {
    forceRfc822Attachments: true,
  }).catch(damaged);

function warnIfCut(bytes: Buffer, { headers }: Email, context: ReadContext): void {
  const type = headers.find(({ key }) => key === 'content-type')?.value ?? '';
  const [, quoted, plain] = /\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(type) ?? [];
  if ((quoted ?? plain) && !bytes.includes(`--${quoted ?? plain}--`))
    context.warn('the message is cut short, so its end may be missing');
}

function attachmentOf(
  { filename, mimeType, content, related, disposition }: Attachment,
  index: number,
): Mail['attachments'][0] {
  const ending = mimeType === 'message/rfc822' ? '.eml' : '';
  return {
    name: filename || `unnamed-${index + 1}${ending}`,
    optional: mimeType.startsWith('image/') && (related || disposition === 'inline'),
    load: () => Buffer.from(content as ArrayBuffer),
  };
}

export async function readEml(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const mail = await parse(bytes);
  warnIfCut(bytes, mail, context);
  const encrypted = mail.attachments.some(({ mimeType }) => /pkcs7-mime|pgp-encrypted/.test(mimeType));
  if (encrypted) context.warn('the message is encrypted or wrapped in a signature, so its body was not read');
  const date = mail.headers.find(({ key }) => key === 'date')?.value;
  return mailBlocks(
    {
      subject: mail.subject,
      headers: { From: listOf([mail.from]), To: listOf(mail.to), Cc: listOf(mail.cc), Date: date },
      body: mailBody(mail.html, mail.text),
      attachments: encrypted
        ? []
        : mail.attachments
            .filter(({ mimeType }) => !/(pkcs7|pgp)-signature/.test(mimeType))
            .map(attachmentOf),
    },
    context,
  );
}

/** A saved web page. Its pictures, styles and scripts are the page's dress, and only other files count as attachments. */
export async function readMhtml(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const page = await parse(bytes);
  warnIfCut(bytes, page, context);
  const dress = /^(image|font|video|audio)\/|css|script|font|xml$|octet-stream|x-mso|officetheme/;
  const attachments = page.attachments.filter(
    ({ mimeType, disposition }) => disposition === 'attachment' || !dress.test(mimeType),
  );
  const body = page.html ? readHtml(page.html) : [...mailBody('', page.text)];
  const files = { headers: {}, body: [], attachments: attachments.map(attachmentOf) };
  return [...body, ...(await mailBlocks(files, context))];
}
