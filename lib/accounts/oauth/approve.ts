import { parseCookie } from 'cookie';
import type { z } from 'zod';
import { about, recordAudit } from '@/lib/access/audit/record-audit';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayWidenConnection } from '@/lib/access/delegation/rules';
import { requireSignedIn, type Principal } from '@/lib/access/rights/principal';
import { throttled } from '@/lib/accounts/passwords/throttle';
import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import type { Decision, deviceDecisionInput } from './connection-schemas';
import { grantColumns } from './connections';
import { mcpResource } from './metadata';
import { oauthProvider } from './provider';

/** What the user is asked to approve. */
export interface ConsentRequest {
  clientId: string;
  name: string;
  /** Where the browser goes afterwards; null for a device. */
  returnHost: string | null;
  /** The host that published the client's metadata, which is the one thing known for sure about it. */
  publisher: string | null;
  asksToWrite: boolean;
}

const gone = (): Problem =>
  new Problem(
    'NOT_FOUND',
    'This request has expired, was already answered, or was started in another browser. Start again from the client.',
  );

async function describeRequest(params: Record<string, unknown>): Promise<ConsentRequest> {
  const clientId = String(params.client_id);
  const client = await (
    await oauthProvider()
  ).Client.find(clientId).catch((error: unknown) => {
    throw isDatabaseUnreachable(error) ? error : gone();
  });
  if (!client) throw gone();
  const back = typeof params.redirect_uri === 'string' ? new URL(params.redirect_uri) : undefined;
  return {
    clientId,
    name: client.clientName ?? 'Unnamed client',
    returnHost: back
      ? back.protocol.startsWith('http')
        ? back.host
        : `${back.protocol}//${back.host}`
      : null,
    publisher: URL.canParse(clientId) ? new URL(clientId).host : null,
    asksToWrite: String(params.scope).includes('write'),
  };
}

async function createConnection(
  principal: Principal,
  { clientId, name, returnHost }: ConsentRequest,
  decision: Decision,
): Promise<string> {
  const userId = principal.user.id;
  const {
    scopes = ['read'],
    allowedLibraries = [],
    allLibraries = false,
    allowedTools = [],
  } = await grantColumns(userId, decision);
  return handOut(principal, async (tx, giver) => {
    requireMayWidenConnection(giver);
    const { id } = await tx.connection.create({
      data: { userId, clientId, name, returnHost, scopes, allowedLibraries, allLibraries, allowedTools },
    });
    // A client keeps its id for ever, so an approved one is never pruned.
    await tx.oauthRecord.updateMany({
      where: { hash: hashSecret(clientId), model: 'Client' },
      data: { expiresAt: null },
    });
    await recordAudit(tx, principal, {
      action: 'connection_create',
      outcome: 'approved',
      ...about({ id, name, userId }, { return_host: returnHost, ...decision, scopes }),
    });
    return id;
  });
}

/** The cookie shows that this browser started the request. Without that check, a stranger could start one and send us the link. */
async function requireInteraction(principal: Principal, uid: string, cookieHeader: string | null) {
  requireSignedIn(principal);
  const provider = await oauthProvider();
  const interaction =
    parseCookie(cookieHeader ?? '')._interaction === uid ? await provider.Interaction.find(uid) : undefined;
  if (!interaction || interaction.result) throw gone();
  return interaction;
}

export async function readConsentRequest(
  principal: Principal,
  uid: string,
  cookieHeader: string | null,
): Promise<ConsentRequest> {
  return describeRequest((await requireInteraction(principal, uid, cookieHeader)).params);
}

/** Gives the URL that takes the browser back to the client. */
export async function decideConsent(
  principal: Principal,
  uid: string,
  cookieHeader: string | null,
  decision: Decision,
): Promise<{ redirect_to: string }> {
  const interaction = await requireInteraction(principal, uid, cookieHeader);
  interaction.result = decision.approve
    ? {
        login: { accountId: principal.user.id },
        consent: {
          grantId: await createConnection(principal, await describeRequest(interaction.params), decision),
        },
      }
    : { error: 'access_denied', error_description: 'The user declined.' };
  await interaction.persist();
  return { redirect_to: interaction.returnTo };
}

/** A user code is short enough to guess at, so wrong ones count like failed sign-ins. */
async function requireDeviceCode(principal: Principal, userCode: string, address: string) {
  requireSignedIn(principal);
  const code = await throttled(address, `device ${principal.user.id}`, async () => {
    const found = await (
      await oauthProvider()
    ).DeviceCode.findByUserCode(userCode.toUpperCase().replace(/[^A-Z]/g, ''));
    return found?.isValid && !found.accountId && !found.error ? found : undefined;
  });
  if (!code)
    throw invalidField(
      'user_code',
      'This code is wrong, expired or already used. Check it against the device.',
      'NOT_FOUND',
    );
  return code;
}

export async function readDeviceRequest(
  principal: Principal,
  userCode: string,
  address: string,
): Promise<ConsentRequest> {
  const { params, clientId } = await requireDeviceCode(principal, userCode, address);
  return describeRequest({ ...params, client_id: clientId });
}

export async function decideDevice(
  principal: Principal,
  { user_code: userCode, ...decision }: z.infer<typeof deviceDecisionInput>,
  address: string,
): Promise<void> {
  const code = await requireDeviceCode(principal, userCode, address);
  if (decision.approve) {
    const grantId = await createConnection(
      principal,
      await describeRequest({ ...code.params, client_id: code.clientId }),
      decision,
    );
    Object.assign(code, { grantId, accountId: principal.user.id, scope: 'read', resource: mcpResource() });
  } else Object.assign(code, { error: 'access_denied', errorDescription: 'The user declined.' });
  await code.save();
}
