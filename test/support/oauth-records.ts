import { OauthClient } from './oauth-client';
import { inspect, nobody } from './shared';

export const register = (metadata?) => OauthClient.register(nobody.url, metadata);

/** Moves a time of a connection's stored codes or tokens into the past. */
export const age = (id, model, column, interval) =>
  inspect(
    `UPDATE oauth_record SET ${column} = ${column} - $3::interval WHERE connection_id = $1 AND model = $2`,
    [id, model, interval],
  );
