import type { Config } from '../../project/config/settings.ts';
import { SpecyardError } from '../../project/errors.ts';
import { clip } from '../../project/wording.ts';
import {
  cutAtWord,
  explainProblems,
  fillPattern,
  matchPattern,
  type PatternParts,
  type Problem,
  typeProblem,
} from '../patterns.ts';
import { isValidRefName } from '../ref-name.ts';

/** What a branch is for, as its name tells: `feat/dark-mode` is the `feat` "dark mode". */
export type Purpose = PatternParts;

/** Numbered or dated, as features are named, with or without a prefix. */
const FEATURE_BRANCH = /(^|\/)\d{3,}-[^/]+$/;
const DESCRIPTION_FORMS = { kebab: /^[^\p{Lu}_]+$/u, snake: /^[^\p{Lu}-]+$/u, camel: /^[^\p{Lu}_-][^_-]*$/u };

/** The name that `branch.*` gives these words, cut to the limit. */
export function buildBranchName(config: Config, { type, scope, description }: PatternParts): string {
  const problem =
    config['branch.pattern'].includes('{{type}}') && typeProblem(type, config['branch.types'], 'branch.types');
  if (problem) throw badBranchName(problem);
  const words = joinWords(config, description);
  if (!words)
    throw badBranchName({
      fact: 'The description has no letters or digits.',
      remedy: 'Describe the work in a few words.',
    });
  const fill = (text: string): string =>
    fillPattern(config['branch.pattern'], { type, scope: joinWords(config, scope ?? ''), description: text });
  const room = config['branch.maxLength'] - [...fill('')].length;
  if (room < 1)
    throw badBranchName({ fact: 'Type and scope leave no room for a description.', remedy: 'Shorten them.' });
  return requireValidBranchName(fill(cutAtWord(words, room, separatorOf(config))));
}

/** Why `branch.*` does not allow this name; undefined if it does. */
export function branchNameProblem(config: Config, name: string): Problem | undefined {
  if (!isValidRefName(name)) return invalidName(name);
  if (FEATURE_BRANCH.test(name) || [config['git.defaultBranch'], 'main', 'master'].includes(name)) return undefined;
  const { 'branch.pattern': pattern, 'branch.maxLength': limit, 'branch.descriptionCase': letterCase } = config;
  if ([...name].length > limit)
    return { fact: `The name is longer than ${limit} characters (branch.maxLength).`, remedy: 'Shorten it.' };
  const parts = matchPattern(pattern, name);
  if (!parts)
    return {
      fact: `"${name}" does not follow ${pattern} (branch.pattern).`,
      remedy: `Use a name like ${example(config)}.`,
    };
  const problem = parts.type && typeProblem(parts.type, config['branch.types'], 'branch.types');
  if (problem) return problem;
  // A ticket id keeps its capitals.
  const words = parts.description.replace(/^[A-Z][A-Z\d]+-\d+[-_]?/, 'x').replaceAll(separatorOf(config), '');
  if (DESCRIPTION_FORMS[letterCase].test(words)) return undefined;
  const fact = `"${parts.description}" is not in ${letterCase} case (branch.descriptionCase).`;
  return { fact, remedy: `Write ${joinWords(config, parts.description)}.` };
}

/** The name for a new branch: `name` if the settings allow it, or else one built from the parts. */
export function newBranchName(
  config: Config,
  { name, description, ...parts }: Partial<PatternParts> & { name?: string },
): string {
  if (name === undefined) {
    if (description !== undefined) return buildBranchName(config, { ...parts, description });
    throw new SpecyardError('bad_argument', 'The branch has no name. Pass "name", or "type" and "description".');
  }
  const problem = branchNameProblem(config, name);
  if (problem) throw badBranchName(problem);
  return name;
}

/** Git's own rules only. */
export function requireValidBranchName(name: string): string {
  if (isValidRefName(name) && !name.startsWith('refs/')) return name;
  throw badBranchName(invalidName(name));
}

function badBranchName(problem: Problem): SpecyardError {
  return new SpecyardError('bad_branch_name', explainProblems([problem]));
}

export function purposeOf(config: Config, branch: string): Purpose | undefined {
  const parts = matchPattern(config['branch.pattern'], branch);
  const isFeature = FEATURE_BRANCH.test(branch);
  if (!isFeature && (!parts || /^(main|master)$/.test(branch))) return undefined;
  const words = isFeature ? branch.replace(/^(.*\/)?(\d{3,}-)+/, '') : (parts?.description ?? '');
  return { ...(parts?.type ? parts : { type: isFeature ? 'feat' : undefined }), description: wordsOf(words).join(' ') };
}

function invalidName(name: string): Problem {
  const remedy = 'Use letters, digits, "-" and "/", and start with a letter or digit.';
  return { fact: `Git does not accept "${clip(name, 80)}" as a branch name.`, remedy };
}

function example(config: Config): string {
  const description = joinWords(config, 'short description');
  return fillPattern(config['branch.pattern'], { type: config['branch.types'][0], description });
}

function separatorOf(config: Config): string {
  return { kebab: config['branch.descriptionSeparator'], snake: '_', camel: '' }[config['branch.descriptionCase']];
}

function joinWords(config: Config, text: string): string {
  // Only Latin letters lose their marks: in other scripts a mark makes another letter.
  const folded = text
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+|['’]/giu, '')
    .normalize();
  const capitalise = (word: string, index: number): string =>
    index > 0 && config['branch.descriptionCase'] === 'camel'
      ? word.replace(/^./u, (first) => first.toUpperCase())
      : word;
  return wordsOf(folded).map(capitalise).join(separatorOf(config));
}

function wordsOf(text: string): string[] {
  return (
    text
      .replace(/(\p{Ll}{2})(\p{Lu}\p{Ll})/gu, '$1 $2')
      .toLowerCase()
      .match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
  );
}
