import { idKey } from '../../../spec/prose/ids.ts';
import { visibleLines } from '../../../spec/prose/visible-lines.ts';
import { type AnalyzeFacts, NO_SPEC, NO_TASKS } from '../../documents.ts';
import { at, type Rule } from '../../rule.ts';

const STORY = /(?:\bUS-?|\b[Ss]tory |ストーリー ?|故事 ?|스토리 ?|[Uu]su[aá]rio )(\d{1,4}[a-z]?)\b/g;
const ACCOUNTED_FOR =
  /\b(?:defer|postpone|descope|out of scope|covered (?:by|in)|(?:satisfied|delivered|handled|implemented) (?:by|in|as part)|folded|merged (?:in|with)|already (?:implemented|done|complete)|no (?:\w+ ){0,2}(?:tasks|work|implementation))/i;

export const storyWithoutTasks: Rule<AnalyzeFacts> = {
  name: 'story-without-tasks',
  category: 'E',
  severity: 'high',
  skip: ({ spec, tasks }) => (spec ? (tasks.length > 0 ? undefined : NO_TASKS) : NO_SPEC),
  check: ({ spec, tasks, tasksFile }) => {
    const lines = tasksFile ? visibleLines(tasksFile) : [];
    const tagged = new Set(tasks.flatMap(({ stories }) => stories.map(storyKey)));
    const headed = new Set(lines.filter((line) => line.startsWith('#')).flatMap(storiesIn));
    const explained = new Set([
      ...tasks.flatMap(({ phase, subsection }) => storiesIn(`${phase} ${subsection}`)),
      ...lines.filter((line) => ACCOUNTED_FOR.test(line)).flatMap(storiesIn),
    ]);
    // A list that is not arranged by story shows nothing about any of them.
    const isByStory = (key: string): boolean => tagged.size > 0 || headed.has(key);
    return (
      spec?.stories
        .filter(({ id, numbered, withdrawn }) => {
          const key = storyKey(id);
          return numbered && !withdrawn && isByStory(key) && !tagged.has(key) && !explained.has(key);
        })
        .map((story) => ({
          at: at(spec, story),
          message: `${story.id} has no tasks.`,
          fix: `Add tasks tagged [${story.id}], or mark the story "(deferred)".`,
        })) ?? []
    );
  },
};

/** `US2a` and `US2.1` are parts of `US2`. */
function storyKey(id: string): string {
  return idKey(id).replace(/(?<=\d)(?:[A-Z]|\.\d+)$/, '');
}

function storiesIn(text: string): string[] {
  return [...text.matchAll(STORY)].map(([, number]) => storyKey(`US${number}`));
}
