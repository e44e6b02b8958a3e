/** Where a remote's repository lives on the web. It never holds credentials. */
export interface ForgeAddress {
  /** With the port, if the web server has one of its own. */
  host: string;
  /** `owner/name`, or `group/subgroup/name`. */
  path: string;
  scheme: 'http' | 'https';
  /** The host may then be an alias from the SSH config. */
  overSsh: boolean;
}

export type Platform = 'github' | 'gitlab';

const SCP_FORM = /^(?:[^@/]+@)?([^@:/\\]{2,}):(?!\/\/)(.+)$/;
const HOST = /^[a-z0-9][\w.-]*(:\d+)?$/i;
/** The names under which both forges offer SSH on port 443. */
const SSH_ONLY_PREFIX = /^(?:ssh\.(?=github\.com$)|altssh\.(?=gitlab\.com$))/;

/** Undefined for a path on this machine. */
export function parseRemoteUrl(remoteUrl: string): ForgeAddress | undefined {
  const spelled = remoteUrl.replace(SCP_FORM, 'ssh://$1/$2');
  if (!URL.canParse(spelled)) return undefined;
  const url = new URL(spelled);
  const onWeb = /^https?:$/.test(url.protocol);
  const overSsh = url.protocol.includes('ssh');
  const host = webHost(onWeb ? url.host : url.hostname);
  const parts = url.pathname.split('/').filter(Boolean);
  if (!(onWeb || overSsh || url.protocol === 'git:') || !HOST.test(host) || parts.length < 2) return undefined;
  const path = parts.join('/').replace(/\.git$/, '');
  return { host, path, scheme: url.protocol === 'http:' ? 'http' : 'https', overSsh };
}

export function webHost(host: string): string {
  return host.toLowerCase().replace(SSH_ONLY_PREFIX, '');
}

export function platformOfHost(host: string): Platform | undefined {
  if (host.includes('github') || host.endsWith('.ghe.com')) return 'github';
  return host.includes('gitlab') ? 'gitlab' : undefined;
}

export function webUrl({ scheme, host, path }: ForgeAddress): string {
  return `${scheme}://${host}/${path}`;
}
