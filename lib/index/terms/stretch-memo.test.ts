import { expect, test } from 'vitest';
import { StretchMemo } from './stretch-memo';

test('each stretch gets its own numbers in each context, also after the memo has filled up', () => {
  const memo = new StretchMemo();
  let [worked, wrong] = [0, 0];
  for (let n = 0; n < 200_000; n++) {
    for (const [number, context] of [
      [n, 0],
      [n, 1],
      [n >> 1, 0],
      [n, 0],
    ]) {
      const [text, into] = [`<${number}>`, []];
      memo.append(
        text,
        1,
        text.length - 1,
        context,
        (stretch) => (worked++, [Number(stretch), context]),
        into,
      );
      if (into.join() !== `${number},${context}`) wrong++;
    }
  }
  expect([wrong, worked < 500_000]).toEqual([0, true]);
});
