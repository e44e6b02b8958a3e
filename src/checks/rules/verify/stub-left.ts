import { clip } from '../../../project/wording.ts';
import { at, type Rule } from '../../rule.ts';
import { filesOf, type VerifyFacts } from '../../work/facts.ts';

export const stubLeft: Rule<VerifyFacts> = {
  name: 'stub-left',
  category: 'A',
  severity: 'high',
  skip: ({ noHistory }) => noHistory,
  check: (facts) => {
    const stillInWork = new Set(
      filesOf(
        facts,
        facts.tasks.filter(({ state }) => state === 'open'),
      ),
    );
    return facts.stubs
      .filter(({ path }) => !stillInWork.has(path))
      .map((stub) => ({
        at: at(stub.file, stub),
        message: `A stub was added, and no open task will fill it in: ${clip(stub.text, 120)}`,
        fix: 'Implement it, or add a task for it.',
        source: stub.path,
      }));
  },
};
