import type { Block, ReadContext } from '@/lib/reading/blocks/document';

/** A line that starts with "From " begins a message only if a header follows, since not every program escapes the others. */
function* messagesOf(bytes: Buffer): Generator<Buffer> {
  let start = bytes.indexOf('\n') + 1;
  for (let at = start; (at = bytes.indexOf('\nFrom ', at)) >= 0; at++) {
    const next = bytes.indexOf('\n', at + 1) + 1;
    const isDated = /\d:\d\d|^From -/.test(bytes.toString('latin1', at + 1, Math.min(next, at + 300)));
    if (!isDated || !/^[\w-]+:/.test(bytes.toString('latin1', next, next + 100))) continue;
    yield bytes.subarray(start, at + 1);
    start = next;
  }
  yield bytes.subarray(start);
}

const unescaped = (message: Buffer): Buffer =>
  message.includes('>From ')
    ? Buffer.from(message.toString('latin1').replace(/^>(>*From )/gm, '$1'), 'latin1')
    : message;

export async function readMbox(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const messages = [...messagesOf(bytes)];
  context.unpack(messages.length, 0);
  const blocks = [];
  for (const [index, message] of messages.entries())
    blocks.push(
      await context.readInner({
        name: `message-${index + 1}.eml`,
        noun: 'mail',
        counted: true,
        load: () => unescaped(message),
      }),
    );
  return blocks.flat();
}
