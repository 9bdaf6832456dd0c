import { expect } from 'vitest';
import { Person } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { ANYWHERE, boundsOf, works } from './access-model';

/** The server beside the model. Each step asks the server, checks that it agreed or refused as the model says, and updates the model. */
export class World {
  libraries = [];
  groups = new Map();
  grants = [];
  secrets = [];

  static async of(admin, people, registration, databaseUrl) {
    const world = Object.assign(new World(), { admin, registration, databaseUrl });
    world.users = [admin, ...people].map((person) => ({ person, active: true, admin: person === admin }));
    for (const user of world.users) {
      user.grant = world.addGrant(
        { kind: 'password', user, scopes: ['read', 'write', 'manage', ...(user.admin ? ['admin'] : [])] },
        user.person,
      );
      if (!user.admin) await world.signIn(user);
    }
    return world;
  }

  addGrant(fields, { secret }, issuer) {
    const grant = {
      expiry: Infinity,
      networks: ANYWHERE,
      awaiting: [],
      rotatedBy: [],
      issuer,
      ...fields,
      turn: 0,
    };
    this.grants.push(grant);
    this.addSecret(grant, secret, issuer);
    return grant;
  }

  /** `shownTo` is the user whose call gave the secret. */
  addSecret(grant, secret, issuer, shownTo) {
    const seenBy = shownTo === grant.user ? undefined : shownTo;
    this.secrets.push({
      grant,
      turn: grant.turn,
      until: Infinity,
      issuer,
      seenBy,
      caller: this.admin.as(secret),
    });
  }

  /** The user's password is taken away while they are absent, and the admin's is the same. */
  async setAbsent(user, absent) {
    const password = absent ? 'NULL' : `(SELECT password_hash FROM app_user WHERE username = 'admin')`;
    await sql(
      this.databaseUrl,
      `UPDATE app_user SET provider_seen_at = now() - interval '31 days', password_hash = ${password} WHERE username = $1`,
      [user.person.username],
    );
    user.absent = absent;
  }

  async signIn(user) {
    await this.setAbsent(user, false);
    user.person = await Person.signIn(this.admin.url, user.person.username);
    this.secrets = this.secrets.filter(({ grant, ended }) => grant !== user.grant || ended);
    this.addSecret(user.grant, user.person.secret);
  }

  /** Whether the grant's newest secret works, which is what the console's views report. */
  isLive(grant) {
    return this.secrets.some(
      (secret) => secret.grant === grant && secret.turn === grant.turn && works(secret),
    );
  }

  /** The secret's caller, at an address that it works from. */
  callerOf(secret) {
    return secret.caller.with({ 'x-forwarded-for': boundsOf(secret).networks.addresses[0] });
  }

  /** Gives the answer's body if the call succeeded. */
  async expecting(caller, allowed, method, path, body) {
    const answer = await caller.send(method, path, body);
    expect(answer.status, answer.text).toBeLessThan(500);
    expect(answer.status < 300, `${method} ${path} ${JSON.stringify(body)}: ${answer.text}`).toBe(
      Boolean(allowed),
    );
    return answer.status < 300 ? (answer.body ?? {}) : undefined;
  }

  /** A call by a user who is signed in. */
  attempt(user, allowed, ...call) {
    return this.expecting(user.person, allowed && user.active, ...call);
  }
}
