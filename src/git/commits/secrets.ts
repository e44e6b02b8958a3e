const SECRET_NAME =
  /^(\.env(\..+)?|.+\.env|id_(rsa|dsa|ecdsa|ed25519)|.+\.(p12|pfx|jks|keystore|ppk|tfstate)|[._]netrc|\.pgpass|\.htpasswd|\.git-credentials|credentials(\.json)?|secrets?\.(json|ya?ml|toml))$/i;
/** Either a private key or something harmless, such as a certificate. */
const KEY_FILE = /\.(pem|key)$/i;
const SAMPLE_NAME = /(^|[._-])(example|sample|template|dist|defaults)($|[._-])/i;

const SECRET_TEXT = new RegExp(
  [
    '-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:\\s|\\\\n){1,8}[\\w+/-]{4}',
    '\\b(?:AKIA|ASIA)(?![A-Z0-9]{9}EXAMPLE)[A-Z0-9]{16}\\b',
    '\\b(?:gh[pousr]_[A-Za-z0-9]{36}|github_pat_\\w{60}|glpat-[\\w-]{20}|npm_[A-Za-z0-9]{36})',
    '\\b(?:xox[abpr]-\\d{8}|sk_live_[A-Za-z0-9]{24}|sk-(?:ant|proj)-[\\w-]{40})',
  ].join('|'),
);

/** By the usual names of such files, and by the fixed beginnings of private keys and of well-known tokens. */
export function looksSecret(path: string, content: Buffer | undefined): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const text = content?.toString('latin1') ?? '';
  const byName = SECRET_NAME.test(name) || (KEY_FILE.test(name) && !/-----BEGIN (CERTIFICATE|PUBLIC KEY)/.test(text));
  return (byName && !SAMPLE_NAME.test(name)) || SECRET_TEXT.test(text);
}
