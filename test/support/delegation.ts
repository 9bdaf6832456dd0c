import { withScopes } from './person';

export const TOKENS = '/api/v1/tokens';
export const CHILDREN = '/mcp/child-tokens';

export const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

/** A caller with the secret that an answer holds, and with the first caller's headers. */
const holding = (caller, { token, ...rest }) => Object.assign(caller.as(token).with(caller.headers), rest);

export const tokenBy = async (caller, fields = {}) => {
  const { token, id, expires_at } = await caller.ok('POST', TOKENS, { name: 'Made', ...withScopes(fields) });
  return holding(caller, { token, id, expires_at });
};
export const childOf = async (parent, fields = {}) =>
  holding(parent, await parent.ok('POST', CHILDREN, { name: 'Sub-agent', ...fields }));
export const sessionOf = async (token) =>
  holding(token, await token.ok('POST', '/sessions', { key: token.secret }));
export const rotationOf = async (caller, id, overlap_seconds = 0) =>
  holding(caller, {
    id,
    token: (await caller.ok('POST', `${TOKENS}/${id}/rotate`, { overlap_seconds })).token,
  });

export const statusesOf = (callers) => Promise.all(callers.map((caller) => caller.mcpStatus()));

/** The status of a refusal, and the fields that it names. */
export const refusalOf = async (caller, ...call) => {
  const { status, body } = await caller.send(...call);
  return [status, ...Object.keys(body?.errors ?? {})];
};
