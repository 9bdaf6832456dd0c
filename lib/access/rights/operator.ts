import { randomUUID } from 'node:crypto';
import { UNBOUNDED, type Principal } from './principal';
import { effectiveScopes, SCOPES } from './scopes';

const OPERATOR: Principal['user'] = {
  id: 'ffffffff-ffff-ffff-ffff-ffffffffffff',
  username: '(operator)',
  role: 'admin',
};

/** Whoever holds the root key and runs a command, acting for the server or for one user. No request can become this. */
export function operatorPrincipal(user: Principal['user'] = OPERATOR): Principal {
  const credential = { kind: 'cli', id: OPERATOR.id, name: 'Command line' } as const;
  return {
    requestId: randomUUID(),
    user: { id: user.id, username: user.username, role: user.role },
    credential,
    root: credential,
    proof: { kind: 'cli' },
    bounds: UNBOUNDED,
    scopes: effectiveScopes(SCOPES, user.role),
    libraries: [],
    verdicts: [],
    allowedTools: 'any',
    signedIn: false,
    rememberedClient: null,
  };
}
