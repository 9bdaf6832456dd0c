import { beforeAll, test } from 'vitest';
import { CALLBACK, OauthClient } from '@/test/support/oauth-client';
import { anyText, anyValue, AWKWARD, AWKWARD_TEXT, startTarget, tryFields } from './awkward-input';

let server, admin;

beforeAll(async () => {
  ({ server, admin } = await startTarget());
  return () => server.stop();
});

test('no OAuth parameter makes the server fail', async () => {
  const client = await OauthClient.register(server.url);
  const form = (changes) =>
    new URLSearchParams({
      ...Object.fromEntries(new URL(client.authorizePath(), server.url).searchParams),
      ...changes,
    });
  const shared = ['client_id', 'redirect_uri', 'scope', 'resource'];
  await tryFields(
    [...shared, 'state', 'response_type', 'response_mode', 'code_challenge', 'prompt', 'max_age'],
    AWKWARD_TEXT,
    anyText,
    (changes) => admin.as().send('GET', `/mcp/oauth/authorize?${form(changes)}`),
  );
  for (const grant_type of ['authorization_code', 'refresh_token']) {
    await tryFields(
      [...shared, 'grant_type', 'code', 'code_verifier', 'refresh_token', 'client_secret'],
      AWKWARD_TEXT,
      anyText,
      (changes) =>
        admin
          .as()
          .send('POST', '/mcp/oauth/token', form({ grant_type, code: 'c', refresh_token: 'r', ...changes })),
    );
  }
  let sent = 0;
  await tryFields(
    [
      'client_name',
      'redirect_uris',
      'grant_types',
      'response_types',
      'scope',
      'token_endpoint_auth_method',
      'application_type',
    ],
    AWKWARD,
    anyValue,
    (changes) =>
      admin
        .as()
        .with({ 'x-forwarded-for': `192.0.2.${sent++ % 250}` })
        .send('POST', '/mcp/oauth/register', { redirect_uris: [CALLBACK], ...changes }),
  );
});
