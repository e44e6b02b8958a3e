import { createHash } from 'node:crypto';

export function sha256(data: Buffer | string): string {
  return createHash('sha256').update(data).digest('hex');
}

/** Git may check a text file out with other line ends, which is no edit. */
export function contentHash(data: Buffer | string): string {
  return sha256(Buffer.from(Buffer.from(data).toString('latin1').replaceAll('\r\n', '\n'), 'latin1'));
}
