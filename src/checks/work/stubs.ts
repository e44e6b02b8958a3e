import type { Project } from '../../project/project.ts';
import type { TextFile } from '../../project/text-files.ts';
import { fromTop } from '../history/commits.ts';
import { readVersions } from '../history/versions.ts';

export interface Stub {
  path: string;
  file: TextFile;
  line: number;
  text: string;
}

const HINT = /implemented|implement|todo[!(]/i;
/** Code that gives up, or a note that it does. */
const STUB = [
  /\b(?:throw|raise|panic!?|fatalError|errors\.New|Errorf|bail!|return)\W.{0,80}\bnot (?:yet )?implemented/i,
  /\b(?:throw|raise) (?:new )?(?:\w+\.)?(?:NotImplemented(?:Error|Exception)|UnimplementedError)\b/,
  /\b(?:todo|unimplemented)!\(|(?:^|[={] ?)TODO\(/,
  /\b(?:log|warn|error|print\w{0,3}|alert|send|json|echo|puts)\b.{0,60}\bnot (?:yet )?implemented(?: yet)?\W*$/i,
  /(?:\/\/|#|\/\*|--).{0,80}\bnot (?:yet implemented|implemented yet)/i,
  /(?:\/\/|#|\/\*|--) ?(?:[\w-]+\W{1,3}){0,2}not implemented\W*$/i,
  /(?:\/\/|#|\/\*|--) ?(?:TODO|FIXME)\W{1,3}implement\b/i,
];
/** A method left to subclasses, a refusal by design, or a table of HTTP's statuses. */
const ON_PURPOSE =
  /abstract|subclass|overrid(?:den|e this)|\bProtocol\b|ConvertBack|\b501 ?(?::|=>)|unsupported|not supported/i;

/** The stubs in these files that they did not have at `start`. */
export async function findAddedStubs(
  project: Project,
  sources: ReadonlyMap<string, TextFile>,
  start: string | undefined,
  renames: ReadonlyMap<string, string>,
): Promise<Stub[]> {
  const stubs = [...sources].flatMap(([path, file]) => stubsIn(file).map((stub) => ({ ...stub, path, file })));
  if (!start) return stubs;
  const oldNames = new Map([...renames].map(([from, path]) => [path, from]));
  const namesOf = ({ path }: Stub): string[] =>
    [path, oldNames.get(path) ?? path].map((name) => `${start}:${fromTop(project, name)}`);
  const { found } = await readVersions(project, stubs.flatMap(namesOf), (file) =>
    stubsIn(file).map(({ text }) => text),
  );
  return stubs.filter((stub) => {
    const old =
      namesOf(stub)
        .map((name) => found.get(name))
        .find(Boolean) ?? [];
    const index = old.indexOf(stub.text);
    // Each old stub excuses one.
    if (index >= 0) old[index] = '';
    return index < 0;
  });
}

function stubsIn({ text }: TextFile): { line: number; text: string }[] {
  const lines = HINT.test(text) ? text.split('\n').map((line) => line.slice(0, 300).trim()) : [];
  return lines.flatMap((line, index) => {
    const isStub = HINT.test(line) && STUB.some((pattern) => pattern.test(line));
    return isStub && !ON_PURPOSE.test(lines.slice(Math.max(0, index - 4), index + 1).join(' '))
      ? [{ line: index + 1, text: line }]
      : [];
  });
}
