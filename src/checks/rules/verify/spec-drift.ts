import { clip, listSome } from '../../../project/wording.ts';
import { GUESSED } from '../../coverage.ts';
import { at, type Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';

const QUOTE_LENGTH = 200;

export const specDrift: Rule<VerifyFacts> = {
  name: 'spec-drift',
  category: 'E',
  severity: 'high',
  skip: ({ noHistory }) => noHistory,
  check: ({ spec, drift }) =>
    drift.flatMap(({ id, line = 1, was, now, tasks, guessed }) => {
      if (!spec || tasks.length === 0) return [];
      const ids = listSome(
        tasks.map((task) => task.id),
        8,
      );
      const after = `after ${ids} ${tasks.length === 1 ? 'was' : 'were'} ticked${guessed ? GUESSED : ''}`;
      const start = now === undefined ? 0 : quoteStart(was, now);
      const quote = (text: string): string => `"${start > 0 ? '…' : ''}${clip(text.slice(start), QUOTE_LENGTH)}"`;
      return {
        at: at(spec, { line }),
        message:
          now === undefined
            ? `${id} was removed ${after}. Was: ${quote(was)}`
            : `${id} changed ${after}. Was: ${quote(was)} Now: ${quote(now)}`,
        fix: `Look at ${ids} again. Reopen what no longer fits, or add a task that cites ${id} for the change.`,
        severity: guessed ? 'medium' : undefined,
      };
    }),
};

/** A long text is quoted from shortly before the first difference. */
function quoteStart(was: string, now: string): number {
  if (Math.max(was.length, now.length) <= QUOTE_LENGTH) return 0;
  let same = 0;
  while (same < was.length && was[same] === now[same]) same++;
  const start = Math.max(0, same - 60);
  const word = was.lastIndexOf(' ', start) + 1;
  return start - word < 20 ? word : start - Number(/[\udc00-\udfff]/.test(was.charAt(start)));
}
