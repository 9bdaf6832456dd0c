'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useResource } from '@/components/api/use-resource';
import { FormDialog } from '@/components/ui/dialog';
import { count } from '@/components/ui/format';
import { Badge } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Factors, RecoveryCodes } from '@/lib/accounts/factors/factor-schemas';
import { AddPasskey } from './add-passkey';
import { AddTotp } from './add-totp';
import { PasswordField } from './password-field';
import { useShowRecoveryCodes } from './recovery-codes';

const FEW_CODES = 2;

const countFactors = ({ totp, passkeys }: Factors): number => passkeys.length + Number(totp);

function RemoveFactor({ name, path, factors }: { name: string; path: string; factors: Factors }): ReactNode {
  const last = countFactors(factors) === 1;
  const mustEnrol = last && factors.required;
  async function remove(values: Record<string, string>): Promise<void> {
    await callApi('POST', path, values);
    if (mustEnrol) window.location.reload();
  }
  const then = mustEnrol ? 'you will have to add another at once' : 'your password will sign in by itself';
  return (
    <FormDialog
      button="Remove"
      of={name}
      look="danger"
      title={
        <>
          Remove <bdi>{name}</bdi>?
        </>
      }
      about={`It stops working, and your other sessions end.${last ? ` It is your last factor, so ${then}.` : ''}`}
      fields={['password']}
      submit="Remove factor"
      leaves={mustEnrol}
      onSubmit={remove}
    >
      <PasswordField />
    </FormDialog>
  );
}

export function FactorSettings({
  initial,
  passkeyOrigin,
}: {
  initial: Factors;
  passkeyOrigin?: string;
}): ReactNode {
  const factors = useResource('/api/v1/second-factor', initial);
  const show = useShowRecoveryCodes();
  const { totp, passkeys, recovery_codes_left: left } = factors;
  const any = countFactors(factors) > 0;
  const renew = (values: Record<string, string>): Promise<void> =>
    show(
      callApi<RecoveryCodes>('POST', '/api/v1/recovery-codes', values).then((made) => made.recovery_codes),
    );
  return (
    <Section
      title="Second factor"
      about={
        any
          ? 'Your password does not sign in by itself. Tokens are not affected.'
          : 'With one, a stolen password is not enough to sign in as you. Adding the first ends your other sessions.'
      }
    >
      <Rows label="Second factors">
        <Row
          title="Passkeys"
          details={['They sign in by themselves, with no password.']}
          actions={<AddPasskey origin={passkeyOrigin} onCodes={show} />}
        />
        {passkeys.map(({ id, name, created_at, last_used_at }) => (
          <Row
            key={id}
            title={name}
            badges={<Badge tone="good">Passkey</Badge>}
            details={[
              <>
                Added <Time at={created_at} />
              </>,
              last_used_at ? (
                <>
                  Last used <Time at={last_used_at} />
                </>
              ) : (
                'Never used'
              ),
            ]}
            actions={<RemoveFactor name={name} path={`/api/v1/passkeys/${id}/remove`} factors={factors} />}
          />
        ))}
        <Row
          title="Authenticator app"
          badges={<Badge tone={totp ? 'good' : 'plain'}>{totp ? 'On' : 'Off'}</Badge>}
          details={['It shows a six-digit code, which you enter after your password.']}
          actions={
            totp ? (
              <RemoveFactor name="the authenticator app" path="/api/v1/totp/remove" factors={factors} />
            ) : (
              <AddTotp onCodes={show} />
            )
          }
        />
        {any && (
          <Row
            title="Recovery codes"
            badges={<Badge tone={left > FEW_CODES ? 'plain' : 'warn'}>{count(left, 'code')} left</Badge>}
            details={['Each signs in once, with your password.']}
            actions={
              <FormDialog
                button="Make new codes"
                title="Make new recovery codes?"
                about="The codes that you have now stop working."
                fields={['password']}
                submit="Make codes"
                onSubmit={renew}
              >
                <PasswordField />
              </FormDialog>
            }
          />
        )}
      </Rows>
    </Section>
  );
}
