import { createHash, randomBytes } from 'node:crypto';
import { Caller } from './caller';
import { keepForScan } from './server';

export const CALLBACK = 'http://127.0.0.1:9/callback';

/** Follows the steps of the code flow one request at a time, each on the next of the given servers. */
export class OauthClient {
  step = 0;
  cookies = new Map();

  constructor(urls, registration) {
    Object.assign(this, { urls: [urls].flat(), registration, id: registration.client_id });
  }

  static async register(urls, metadata = {}) {
    const body = {
      client_name: 'Test client',
      redirect_uris: [CALLBACK],
      token_endpoint_auth_method: 'none',
      ...metadata,
    };
    return new OauthClient(
      urls,
      await new Caller([urls].flat().at(-1)).ok('POST', '/mcp/oauth/register', body),
    );
  }

  next() {
    return new Caller(this.urls[this.step++ % this.urls.length]);
  }

  async browse(method, target, { body, person } = {}) {
    const { pathname, search } = new URL(target, this.urls[0]);
    const caller = this.next()
      .as(person?.secret)
      .with({ ...person?.headers, cookie: [...this.cookies.values()].join('; ') });
    const answer = await caller.send(method, pathname + search, body);
    for (const cookie of answer.headers.getSetCookie())
      this.cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    return Object.assign(answer, { location: answer.headers.get('location') });
  }

  authorizePath(parameters = {}) {
    this.verifier = randomBytes(32).toString('base64url');
    const challenge = createHash('sha256').update(this.verifier).digest('base64url');
    const all = {
      client_id: this.id,
      response_type: 'code',
      redirect_uri: this.registration.redirect_uris[0],
      state: 'xyz',
      code_challenge: challenge,
      code_challenge_method: 'S256',
      ...parameters,
    };
    this.redirectUri = all.redirect_uri;
    return `/mcp/oauth/authorize?${form(all)}`;
  }

  authorize(parameters) {
    return this.browse('GET', this.authorizePath(parameters));
  }

  /** Gives the URL that the browser is sent back to. */
  async approve(person, parameters, decision = {}) {
    const { location, text } = await this.authorize(parameters);
    if (!location?.startsWith('/connect/')) throw new Error(`Authorising led to ${location ?? text}`);
    const decided = await this.browse('POST', `${location}/decision`, {
      person,
      body: { approve: true, all_libraries: true, ...decision },
    });
    return new URL((await this.browse('GET', decided.body.redirect_to)).location);
  }

  async post(endpoint, fields, headers = {}) {
    const answer = await this.next()
      .with(headers)
      .send(
        'POST',
        `/mcp/oauth/${endpoint}`,
        form({ client_id: this.id, client_secret: this.registration.client_secret, ...fields }),
      );
    if (answer.body?.refresh_token) keepForScan('secrets.txt', `${answer.body.refresh_token}\n`);
    return answer;
  }

  exchange(returned, fields = {}, headers = {}) {
    return this.post(
      'token',
      {
        grant_type: 'authorization_code',
        code: returned.searchParams.get('code'),
        code_verifier: this.verifier,
        redirect_uri: this.redirectUri,
        ...fields,
      },
      headers,
    );
  }

  refresh(refresh_token, fields = {}) {
    return this.post('token', { grant_type: 'refresh_token', refresh_token, ...fields });
  }

  /** Gives a caller with the access token, and the token response as `tokens`. */
  async connect(person, parameters, decision) {
    const { body: tokens, text } = await this.exchange(await this.approve(person, parameters, decision));
    if (!tokens.access_token) throw new Error(text);
    const caller = this.next().as(tokens.access_token);
    const { data } = await person.ok('GET', '/api/v1/connections');
    return Object.assign(caller, { tokens, id: data[0].id });
  }
}

const form = (fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined));

export async function connectionOf(person, decision) {
  return (await OauthClient.register(person.url)).connect(person, {}, decision);
}
