import { compare, satisfies, valid, validRange } from '@renovatebot/pep440';

/** The version of Spec Kit that Specyard answers as when an add-on asks. */
export const SPEC_KIT_VERSION = '1.0.0';

const MAX_LENGTH = 256;

export function isVersion(text: string): boolean {
  return text.length <= MAX_LENGTH && valid(text) !== null;
}

export function isNewer(version: string, than: string): boolean {
  return isVersion(version) && (!isVersion(than) || compare(version, than) > 0);
}

/** PEP 440 clauses joined by commas, such as `>=0.2.0,<2.0.0`. A bare version or an npm range is none. */
export function isSpecifier(text: string): boolean {
  return text.length <= MAX_LENGTH && clausesOf(text).length > 0 && clausesOf(text).every(isClause);
}

/** Whether a final release, by default the one Specyard answers as, meets every clause. */
export function accepts(specifier: string, release = SPEC_KIT_VERSION): boolean {
  return isSpecifier(specifier) && clausesOf(specifier).every((clause) => meets(release, clause));
}

/** The library lets a wildcard follow a suffix, as in `==1.0a1.*`, which PEP 440 does not. */
function isClause(clause: string): boolean {
  if (clause.startsWith('===')) return /^===\s*[^\s;)]+$/.test(clause);
  return validRange(clause) && (!clause.endsWith('*') || /^[=!]=\s*v?[\d.!]+\*$/i.test(clause));
}

function clausesOf(specifier: string): string[] {
  return specifier
    .split(',')
    .map((clause) => clause.trim())
    .filter(Boolean);
}

function meets(release: string, clause: string): boolean {
  const [, operator, bound] = /^([<>])(?!=)\s*(.+)/.exec(clause) ?? [];
  // The library compares only the numbers here, and so would deny that 1.0 is past 1.0rc1.
  if (bound) return Math.sign(compare(release, bound)) === (operator === '<' ? -1 : 1);
  if (clause.startsWith('===')) return clause.slice(3).trim() === release;
  // Nor does it pad a version with zeros to the length of a prefix such as 1.0.0.0.*.
  return satisfies(release + '.0'.repeat(clause.split('.').length), clause);
}
