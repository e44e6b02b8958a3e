import { NO_PLAN } from '../../documents.ts';
import { at, type Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';
import { foldersOf } from '../../work/source-tree.ts';

export const layoutMismatch: Rule<VerifyFacts> = {
  name: 'layout-mismatch',
  category: 'G',
  severity: 'medium',
  skip: ({ plan }) => (plan ? undefined : NO_PLAN),
  check: ({ plan, absentFolders, tasks }) => {
    const toCome = tasks.filter(({ state }) => state !== 'done').flatMap(({ files }) => files);
    const awaited = new Set([...toCome, ...foldersOf(toCome)]);
    return absentFolders.flatMap((folder) => {
      if (!plan || awaited.has(`${folder.path}/`)) return [];
      return {
        at: at(plan, folder),
        message: `The plan has the folder ${folder.path}/, and the project does not.`,
        fix: 'Move the code there, or bring the plan up to date.',
        source: `${folder.path}/`,
      };
    });
  },
};
