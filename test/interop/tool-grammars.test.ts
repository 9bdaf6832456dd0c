import { beforeAll, expect, test } from 'vitest';
import { TOOL_NAMES } from '@/lib/access/rights/tools';
import { Caller } from '@/test/support/caller';
import { connectMcp } from '@/test/support/mcp-client';
import { waitFor } from '@/test/support/server';
import { admin } from '@/test/support/shared';
import { startLlama } from './llama';

const GRAMMAR_FAULT = /failed to parse grammar|error parsing grammar|conversion (failed|was incomplete)/;
let llama, api, tools;

beforeAll(async () => {
  llama = await startLlama({ apiKey: 'made-up-key', chat: true });
  api = new Caller(llama.url, 'made-up-key');
  ({ tools } = await (await connectMcp(admin)).listTools());
  return llama.stop;
});

const chat = (offered, tool_choice) =>
  api.send('POST', '/chat/completions', {
    messages: [{ role: 'user', content: 'Hello' }],
    max_tokens: 1,
    seed: 1,
    tool_choice,
    tools: offered.map(({ name, description, inputSchema }) => ({
      type: 'function',
      function: { name, description, parameters: inputSchema },
    })),
  });

test.each(['auto', 'required'])(
  'llama.cpp chats with every tool listed and the choice %s',
  async (choice) => {
    expect(tools.map(({ name }) => name)).toEqual(TOOL_NAMES);
    const { status, text } = await chat(tools, choice);
    expect(status, text).toBe(200);
    expect(llama.log()).not.toMatch(GRAMMAR_FAULT);
  },
);

test.each(TOOL_NAMES)(
  'the grammar for %s makes a model of random weights write every argument',
  async (name) => {
    const { inputSchema } = tools.find((tool) => tool.name === name);
    const required = Object.keys(inputSchema.properties);
    // A byte's token is three after its code. The bias ends each string, list and object early.
    const logit_bias = [...'"]}'].map((mark) => [mark.charCodeAt(0) + 3, 8]);
    const { choices } = await api.ok('POST', '/completions', {
      prompt: 'Arguments:',
      json_schema: { ...inputSchema, required },
      max_tokens: 2000,
      seed: 1,
      logit_bias,
    });
    expect(Object.keys(JSON.parse(choices[0].text))).toEqual(required);
    expect(llama.log()).not.toMatch(GRAMMAR_FAULT);
  },
);

// It comes last, since it leaves faults in the log.
test('this llama.cpp does refuse the keywords that we leave out', async () => {
  const withText = (text) => [{ name: 'note', inputSchema: { type: 'object', properties: { text } } }];
  await chat(withText({ type: 'string', maxLength: 2000 }), 'required');
  expect(await waitFor('the fault to be logged', () => GRAMMAR_FAULT.test(llama.log()), 10)).toBe(true);
  expect((await chat(withText({ type: 'string', pattern: '\\S' }), 'auto')).status).toBe(400);
});
