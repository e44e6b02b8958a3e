import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRemoteUrl } from '../../../src/git/forges/address.ts';
import { fuzzed } from '../../support/fuzz.ts';

const PIECES = ['https://', 'ssh://', 'git@', 'github.com', 'acme', '.git', '-o', '443', ...':/@\\%[] \n#?é'];
const anyUrl = fc.array(fc.constantFrom(...PIECES), { maxLength: 10 }).map((pieces) => pieces.join(''));

test('no remote URL gives a host that a program could take for an option, or that holds a login', () => {
  fc.assert(
    fc.property(anyUrl, (url) => {
      expect(parseRemoteUrl(url)?.host ?? 'none').toMatch(/^[^-@\s][^@\s]*$/);
    }),
    fuzzed(2000),
  );
});

test('a login in the URL changes nothing of the address', () => {
  fc.assert(
    fc.property(fc.string(), fc.string(), (user, password) => {
      const login = `${encodeURIComponent(user)}:${encodeURIComponent(password)}`;
      expect(parseRemoteUrl(`https://${login}@github.com/acme/shop.git`)).toEqual(
        parseRemoteUrl('https://github.com/acme/shop'),
      );
    }),
    fuzzed(),
  );
});
