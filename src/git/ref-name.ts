/** Past this, a name could not be a file's, nor be passed to git. */
export const MAX_NAME_LENGTH = 1000;

/** Of the branches that Specyard makes for a team's agents. */
export const AGENT_BRANCH_PREFIX = 'specyard/';

/** The rules of `git check-ref-format`, and no leading `-`. */
export function isValidRefName(name: string): boolean {
  if (name.length > MAX_NAME_LENGTH) return false;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: git forbids exactly these
  return name !== '' && !/[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|^[-/.]|\/\.|\.lock(\/|$)|[/.]$|^(@|HEAD)$/.test(name);
}
