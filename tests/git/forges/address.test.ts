import { expect, test } from 'vitest';
import { parseRemoteUrl, webUrl } from '../../../src/git/forges/address.ts';

test.each([
  ['https://github.com/acme/shop.git', 'https://github.com/acme/shop'],
  ['https://dev:s3cr@t@GitHub.com/acme/shop/', 'https://github.com/acme/shop'],
  ['git@github.com:acme/shop.js.git', 'https://github.com/acme/shop.js'],
  ['github.com:/acme/shop', 'https://github.com/acme/shop'],
  ['ssh://git@ssh.github.com:443/acme/shop.git', 'https://github.com/acme/shop'],
  ['ssh://git@gitlab.example.com:2222/acme/web/shop.git', 'https://gitlab.example.com/acme/web/shop'],
  ['http://code.example.com:8080/acme/shop.git', 'http://code.example.com:8080/acme/shop'],
])('%s is on the web at %s', (remote, expected) => {
  expect(webUrl(parseRemoteUrl(remote))).toBe(expected);
});

test.each(['/srv/git/shop.git', '../a/b:c/d', 'C:\\git\\shop', 'C:/git/shop', 'file:///srv/git/shop', '-oX:a/b', ''])(
  '%j is on no forge',
  (remote) => {
    expect(parseRemoteUrl(remote)).toBeUndefined();
  },
);
