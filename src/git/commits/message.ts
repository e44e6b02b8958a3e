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

export interface MessageParts {
  type: string;
  description: string;
  scope?: string;
  body?: string;
  breaking?: boolean;
  /** Such as `{ Spec: '003-tags', Task: 'T012' }`. */
  trailers?: Readonly<Record<string, string>>;
  /**
   * For a message that code writes, where nobody could mend a refusal: the subject is cut to the limit, and a type,
   * scope or body that the settings ask for is supplied.
   */
  fit?: boolean;
}

const MAX_LISTED_FILES = 100;
const CO_AUTHOR = /^\s*co-authored-by:/i;
const SIGN_OFF = /^\s*signed-off-by:/i;
const AI_ATTRIBUTION =
  /^\W{0,8}(generated|created|written|made|assisted)[ -](with|by|using)\b.{0,40}\b(claude|copilot|cursor|chatgpt|gpt|codex|gemini|aider|windsurf|ai)\b/i;
/** Subjects that git writes itself. */
const GITS_OWN = /^(Merge |Revert "|Reapply "|(fixup|squash|amend)! )/;

/** The whole message, by `commit.*`. Throws `bad_message` for parts that the settings refuse. */
export function buildMessage(config: Config, given: MessageParts, changedFiles: readonly string[] = []): string {
  const tidy = {
    ...given,
    description: oneLine(given.description),
    scope: oneLine(given.scope?.replace(/[()[\]]/g, ' ') ?? ''),
  };
  const parts = given.fit ? fitted(config, tidy) : tidy;
  const subject = subjectOf(config, parts);
  const body = stripSignatures(config, parts.body?.replaceAll('\0', '') ?? '').trim();
  const problems = problemsOf(config, parts, subject, body);
  if (problems.length > 0) throw new SpecyardError('bad_message', explainProblems(problems));
  const prefix = config['commit.breakingChange.bodyPrefix'];
  const needsPrefix = parts.breaking && !body.includes(prefix.trim());
  const paragraphs = [
    subject,
    wrap(needsPrefix ? prefix + (body || parts.description) : body, config['commit.body.wrap']),
    config['commit.body.includeChangedFiles'] ? fileList(changedFiles) : '',
    Object.entries(parts.trailers ?? {})
      .map(([name, value]) => `${name}: ${oneLine(value)}`)
      .join('\n'),
  ];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}

/** What `commit.*` has against a message written elsewhere. */
export function messageProblems(config: Config, message: string): Problem[] {
  const [subject = '', ...rest] = message.trim().split(/\r?\n/);
  const signatures = rest
    .filter((line) => isUnwantedSignature(config, line))
    .map((line) => ({
      fact: `The line "${clip(line.trim(), 80)}" is not wanted (commit.signature).`,
      remedy: 'Remove it.',
    }));
  const isWip = config['autoCommit.includeWip'] && subject.startsWith(config['autoCommit.wipPrefix']);
  if (isWip || GITS_OWN.test(subject)) return signatures;
  const parts = parseSubject(config, subject);
  if (!parts)
    return [
      { fact: `The subject does not follow ${config['commit.pattern']} (commit.pattern).`, remedy: 'Reword it.' },
      ...signatures,
    ];
  return [...problemsOf(config, parts, subject, stripSignatures(config, rest.join('\n')).trim()), ...signatures];
}

/** Undefined if the subject does not have the form of `commit.pattern`. */
export function parseSubject(config: Config, subject: string): (PatternParts & { breaking: boolean }) | undefined {
  const plain = subject.replace(/^([^:(]*(?:\([^)]*\))?)!:/, '$1:');
  const parts = matchPattern(config['commit.pattern'], plain);
  return parts && { ...parts, breaking: plain !== subject };
}

/** The text without the lines that `commit.signature.*` removes. */
export function stripSignatures(config: Config, text: string): string {
  return text
    .split(/\r?\n/)
    .filter((line) => !isUnwantedSignature(config, line))
    .join('\n');
}

function isUnwantedSignature(config: Config, line: string): boolean {
  return (
    (config['commit.signature.stripCoAuthoredBy'] && CO_AUTHOR.test(line)) ||
    (config['commit.signature.stripSignedOffBy'] && SIGN_OFF.test(line)) ||
    (config['commit.signature.stripAiAttribution'] && AI_ATTRIBUTION.test(line))
  );
}

function problemsOf(
  config: Config,
  parts: PatternParts & { breaking?: boolean },
  subject: string,
  body: string,
): Problem[] {
  const { 'commit.types': types, 'commit.maxSubjectLength': limit, 'commit.pattern': pattern } = config;
  const { length } = [...subject];
  const wrongType = pattern.includes('{{type}}') && typeProblem(parts.type, types, 'commit.types');
  const problems = wrongType ? [wrongType] : [];
  const refuse = (fact: string, remedy: string): number => problems.push({ fact, remedy });
  if (!parts.description) refuse('The description is empty.', 'Say what the commit does.');
  if (config['commit.scopeRequired'] && pattern.includes('{{scope}}') && !parts.scope) {
    refuse('A scope is required (commit.scopeRequired).', 'Name the part that changed.');
  }
  if (length > limit) {
    refuse(`The subject has ${length} characters; the limit is ${limit} (commit.maxSubjectLength).`, 'Shorten it.');
  }
  if (!body && parts.breaking && config['commit.breakingChange.requireBody']) {
    refuse('A breaking change needs a body (commit.breakingChange.requireBody).', 'Say what breaks.');
  } else if (!body && config['commit.body.required']) {
    refuse('A body is required (commit.body.required).', 'Say why the change was made.');
  }
  return problems;
}

function subjectOf(config: Config, parts: MessageParts): string {
  const marked = parts.breaking && config['commit.breakingChange.appendExclamation'];
  const pattern = config['commit.pattern'];
  return fillPattern(marked ? pattern.replace(/(?<!!):/, '!:') : pattern, parts);
}

function fitted(config: Config, parts: MessageParts): MessageParts {
  const { 'commit.types': types, 'commit.maxSubjectLength': limit } = config;
  const type = types.includes(parts.type) ? parts.type : (types[0] ?? parts.type);
  const wanted = parts.scope || (config['commit.scopeRequired'] ? 'project' : '');
  const scope = cutAtWord(wanted, Math.floor(limit / 3), '-');
  const room = limit + 1 - [...subjectOf(config, { ...parts, type, scope, description: '.' })].length;
  const description = cutAtWord(parts.description, room).trim() || 'update';
  const needsBody = config['commit.body.required'] || parts.breaking;
  return { ...parts, type, scope, description, body: parts.body || (needsBody ? parts.description : undefined) };
}

function oneLine(text: string): string {
  return text.replace(/[\s\0]+/g, ' ').trim();
}

function fileList(paths: readonly string[]): string {
  const listed = paths.slice(0, MAX_LISTED_FILES).map((path) => `- ${oneLine(path)}`);
  if (paths.length > listed.length) listed.push(`- and ${paths.length - listed.length} more`);
  return listed.length > 0 ? ['Changed files:', ...listed].join('\n') : '';
}

/** Breaks long lines between words. Code and trailers stay as they are, and a list item keeps its indent. */
function wrap(text: string, width: number): string {
  let fenced = false;
  const wrapLine = (line: string): string => {
    if (line.startsWith('```')) fenced = !fenced;
    if (width === 0 || line.length <= width || fenced || /^( {4}|\t|\w+(-\w+)+: )/.test(line)) return line;
    const lead = /^ *([-*] |\d+\. )?/.exec(line)?.[0] ?? '';
    const [first, ...words] = line.slice(lead.length).trim().split(/ +/);
    const rows: string[] = [];
    let row = lead + first;
    for (const word of words) {
      if (row.length + 1 + word.length <= width) row += ` ${word}`;
      else {
        rows.push(row);
        row = ' '.repeat(lead.length) + word;
      }
    }
    return [...rows, row].join('\n');
  };
  return text.split('\n').map(wrapLine).join('\n');
}
