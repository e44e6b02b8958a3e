import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { foreignHeader } from '../../src/project/listener.ts';

// Tests listen on loopback only, so a request that came in on another interface is described here.
const arriving = (localAddress: string, host?: string) =>
  foreignHeader({ headers: { host }, socket: { localAddress } });

test('beyond loopback, a server goes by the address that was called and by the machine’s name', () => {
  expect(arriving('192.0.2.7', '192.0.2.7:7710')).toBeUndefined();
  expect(arriving('::ffff:192.0.2.7', '192.0.2.7:7710')).toBeUndefined();
  expect(arriving('2001:db8::7', '[2001:DB8::7]:7710')).toBeUndefined();
  expect(arriving('192.0.2.7', `${hostname()}:7710`)).toBeUndefined();
  for (const host of ['192.0.2.8:7710', 'other.example', '', undefined])
    expect(arriving('192.0.2.7', host)).toBe('Host');
  expect(arriving('127.0.0.1', '192.0.2.7:7710')).toBe('Host');
});
