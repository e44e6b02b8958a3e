import { messageOf, SpecyardError } from '../project/errors.ts';
import { tooLarge } from '../project/limits.ts';

const MAX_REDIRECTS = 10;
const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

export interface DownloadLimits {
  bytes: number;
  seconds: number;
}

/** HTTPS, or plain HTTP on this machine. `from` is what named the address: nothing remote may point at this machine. */
export function checkedUrl(address: string, from?: URL): URL {
  const refusal = (reason: string): SpecyardError => new SpecyardError('bad_url', reason);
  if (!URL.canParse(address, from?.href)) throw refusal(`"${address}" is not a URL. Write it with https:// in front.`);
  const url = new URL(address, from);
  const isLocal = LOOPBACK.includes(url.hostname);
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && isLocal)) {
    throw refusal(`${shown(url)} does not use HTTPS. Use an https:// address; only localhost may go without.`);
  }
  if (url.username || url.password) throw refusal(`${shown(url)} comes with a user name or password. Leave it out.`);
  if (isLocal && from && !LOOPBACK.includes(from.hostname)) {
    throw refusal(`${shown(from)} points to ${shown(url)} on this machine. Tell whoever runs it.`);
  }
  return url;
}

/** Without what may be secret. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

export async function download(first: URL, limits: DownloadLimits): Promise<Buffer> {
  const failure = (reason: string): SpecyardError =>
    new SpecyardError(
      'download_failed',
      `${shown(first)} could not be fetched (${reason}). Check the address and the connection, then try again.`,
    );
  const signal = AbortSignal.timeout(limits.seconds * 1000);
  try {
    for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // Followed by hand, so that each address is checked before anything is sent to it.
      const response = await fetch(url, { redirect: 'manual', signal });
      if (response.ok) return await bodyOf(response, shown(first), limits.bytes);
      await response.body?.cancel();
      const location = response.status < 400 && response.headers.get('location');
      if (!location) throw failure(`HTTP ${response.status}`);
      url = checkedUrl(location, url);
    }
  } catch (error) {
    if (error instanceof SpecyardError) throw error;
    const cause = error instanceof Error && error.cause ? messageOf(error.cause) : '';
    throw failure(signal.aborted ? `not done after ${limits.seconds} s` : cause || messageOf(error));
  }
  throw failure(`it redirects more than ${MAX_REDIRECTS} times`);
}

async function bodyOf(response: Response, name: string, maxBytes: number): Promise<Buffer> {
  const refusal = tooLarge(name, `${maxBytes / 1024 / 1024} MB`, 'Check that it is the right address.');
  if (Number(response.headers.get('content-length')) > maxBytes) {
    await response.body?.cancel();
    throw refusal;
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw refusal;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
