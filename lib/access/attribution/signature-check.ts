export const SIGNATURE_FAULTS = {
  malformed:
    'Send Signature, Signature-Input and Signature-Key with one label, the last as <label>=jwt;jwt="…".',
  components_missing:
    'The signature must cover @method, @authority, @path or @target-uri, signature-key, and content-digest when there is a body.',
  stale: 'The signature must have a `created` within 60 seconds of now, and must not have expired.',
  agent_token_invalid:
    "The agent token must be an aa-agent+jwt with a public cnf.jwk, signed by its issuer's key or, where no issuers are configured, by that one.",
  agent_token_expired: 'The agent token has expired.',
  issuer_unknown: "The agent token's issuer is not in MNEMOSYNE_AGENT_ISSUERS.",
  signature_invalid:
    "The signature does not match the request and the token's key. Check the method, the path, and that the authority is the server's public URL.",
  digest_mismatch: 'The body does not match Content-Digest.',
  body_unread: 'This route reads no body, so one that is sent cannot be checked.',
} as const;

export type SignatureFaultCode = keyof typeof SIGNATURE_FAULTS;

export class SignatureFault extends Error {
  constructor(readonly code: SignatureFaultCode) {
    super(SIGNATURE_FAULTS[code]);
  }
}

export interface Signer {
  algorithm: string;
  thumbprint: string;
  subject: string | null;
  issuer: string | null;
  issuerVerified: boolean;
}

export type SignatureCheck =
  { signer: Signer; fault?: undefined } | { fault: SignatureFaultCode; signer?: undefined };
