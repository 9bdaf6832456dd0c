import { decodeJwt, decodeProtectedHeader, SignJWT } from 'jose';
import { unseal } from '@/lib/platform/crypto/seal';
import { keysIn, sql } from './postgres';

/** Gives a function that signs a real team JWT's claims again, changed, with the server's own key. */
export async function jwtForger({ env, superuserUrl }, jwt) {
  const { kid } = decodeProtectedHeader(jwt);
  const [{ sealed_secret }] = await sql(
    superuserUrl,
    'SELECT sealed_secret FROM signing_key WHERE kid = $1',
    [kid],
  );
  const key = unseal(
    keysIn(env.MNEMOSYNE_DATA_DIR).data,
    Buffer.from(sealed_secret, 'base64'),
    'signing-key',
  );
  return (changes = {}, header = {}, secret = key) =>
    new SignJWT({ ...decodeJwt(jwt), ...changes })
      .setProtectedHeader({ alg: 'HS256', kid, ...header })
      .sign(secret);
}
