import { join } from 'node:path';
import { hasCode } from '../project/errors.ts';
import { launchCommand } from '../project/installation.ts';
import { type Project, requireRepo } from '../project/project.ts';
import type { Repository } from '../project/repository.ts';
import { shellCommand } from '../project/shell-quote.ts';
import { editText, readText } from '../project/text-files.ts';

export const DRIVER_SECTION = 'merge.specyard-tasks';

/** While no driver of that name is configured, git merges such a file as it would without this line. */
const ATTRIBUTE = '[Tt][Aa][Ss][Kk][Ss].md merge=specyard-tasks';
const OWN_CHOICE = /^(?:\S*tasks\.md|\*(?:\.md)?)\s.*\bmerge=/im;

/** Goes before the subcommand of any git call that may merge, and makes that one call merge tasks.md task by task. */
export function taskMergeArgs(project: Project): string[] {
  const repo = requireRepo(project);
  try {
    // The line would also overrule, for plain git, a driver that the repository has chosen itself.
    if (!OWN_CHOICE.test(readText(join(repo.top, '.gitattributes'))?.text ?? '')) setAttribute(repo, true);
  } catch (error) {
    // A preview must work in a repository that cannot be written to.
    if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS')) throw error;
  }
  return ['-c', `${DRIVER_SECTION}.driver=${driverCommand()}`];
}

/**
 * What git can merge by lines needs no Node process. A driver that fails leaves our side in place with no markers,
 * so if Specyard is gone or breaks, and thus reports nothing, git's own merge writes the conflict.
 */
export function driverCommand(): string {
  const specyard = shellCommand(launchCommand()).replaceAll('%', '%%');
  const byLines = 'git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B';
  return [
    `if git merge-file -q -p %A %O %B >/dev/null 2>&1; then ${byLines}`,
    `elif said=$(${specyard} merge-driver --marker-size %L %O %A %B); then true`,
    `else test -z "$said" && ${byLines}`,
    'fi',
  ].join('; ');
}

export function setAttribute({ commonDir }: Repository, wanted: boolean): void {
  const path = join(commonDir, 'info', 'attributes');
  const linesOf = (text = ''): string[] => text.split(/(?<=\n)/);
  const isOurs = (line: string): boolean => line.trim() === ATTRIBUTE;
  if (linesOf(readText(path)?.text).some(isOurs) === wanted) return;
  // First in the file, so that any line of the user's wins.
  editText(path, (file) =>
    [wanted ? `${ATTRIBUTE}\n` : '', ...linesOf(file?.text).filter((line) => !isOurs(line))].join(''),
  );
}
