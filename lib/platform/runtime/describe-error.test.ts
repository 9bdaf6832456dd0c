import pg from 'pg';
import { expect, test } from 'vitest';
import { describeError } from './describe-error';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}
const fromDatabase = (code, message) =>
  Object.assign(new pg.DatabaseError(message, 0, 'error'), {
    code,
    detail: 'Key (name)=(persimmon) exists.',
  });

test('an error keeps its message, its frames and its cause', () => {
  expect(
    describeError(new Error('The outer one', { cause: fromDatabase('42P01', 'no such table') })),
  ).toMatchObject({
    message: 'The outer one',
    frames: expect.arrayContaining([expect.stringContaining('describe-error.test.ts')]),
    cause: { code: '42P01', message: 'no such table' },
  });
});

test.each([
  ["a parser's excerpt", thrownBy(() => JSON.parse('persimmon'))],
  ['an argument that Node refuses', thrownBy(() => Buffer.alloc('persimmon'))],
  ['a header that fetch refuses', thrownBy(() => new Headers({ a: 'persimmon\0' }))],
  ["a database's detail", fromDatabase('23505', 'duplicate key')],
  ['a value that the database quotes', fromDatabase('22P02', 'invalid input syntax: "persimmon"')],
  ["a URL's password", new Error('Cannot reach postgres://user:persimmon@db/x')],
  ['a message that looks like a frame', new SyntaxError('Bad\n    at persimmon')],
  ['a thrown string', 'persimmon'],
])('%s is left out', (_, error) => {
  expect(error).toBeDefined();
  expect(JSON.stringify(describeError(error))).not.toContain('persimmon');
});

test('a token in a message is left out', () => {
  expect(describeError(new Error(`Sent mnt_${'0f'.repeat(28)} twice`)).message).toBe('Sent [secret] twice');
});
