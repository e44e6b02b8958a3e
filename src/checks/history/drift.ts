import { grouped } from '../../project/groups.ts';
import { relativePath } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';
import { idKey } from '../../spec/prose/ids.ts';
import { readSpec, type Spec } from '../../spec/prose/spec.ts';
import type { Task } from '../../spec/tasks/model.ts';
import type { Documents } from '../documents.ts';
import { fromTop } from './commits.ts';
import type { History } from './feature-history.ts';
import { readVersions } from './versions.ts';

export interface Drift {
  id: string;
  /** Where it is in the spec. Absent, like `now`, if it is gone. */
  line?: number;
  was: string;
  now?: string;
  /** Ticked when it still had an older text. */
  tasks: Task[];
  /** The tasks are linked to it only by shared words. */
  guessed: boolean;
}

type Wording = Map<string, { id: string; text: string; essence: string; line: number }>;

/** Holds the spec, as it was in the commit that ticked each task, against the spec as it is now. */
export async function findDrift(
  project: Project,
  { spec, tasks, links }: Documents,
  { ticks }: History,
): Promise<Drift[]> {
  if (!spec) return [];
  const path = fromTop(project, relativePath(project.root, spec.path));
  const nameOf = (task: Task): string => `${ticks.get(task)?.commit.id}:${path}`;
  const { found } = await readVersions(project, [...ticks.keys()].map(nameOf), async (file) =>
    wordingOf(await readSpec(file)),
  );
  const current = wordingOf(spec);
  const done = tasks.filter(({ state }) => state === 'done');
  const serving = grouped(done, (task) => [...task.requirements, ...task.stories].map(idKey));
  const guessed = new Set<string>();
  for (const { requirement, basis, tasks: linked } of links) {
    const key = idKey(requirement.id);
    if (basis === 'inferred') guessed.add(key);
    if (!serving.has(key))
      serving.set(
        key,
        linked.filter(({ state }) => state === 'done'),
      );
  }
  return [...serving].flatMap(([key, served]) => {
    const now = current.get(key);
    const then = (task: Task): ReturnType<Wording['get']> => found.get(nameOf(task))?.get(key);
    const stale = new Set(served.filter((task) => then(task) && then(task)?.essence !== now?.essence));
    // A task that was added afterwards and done to the new text is how such a change is carried out.
    const latest = served.findLast((task) => !stale.has(task));
    const behind = [...stale].filter((task) => !latest || ticks.get(task)?.knew(latest));
    const was = behind[0] && then(behind[0]);
    return was
      ? [
          {
            id: now?.id ?? was.id,
            line: now?.line,
            was: was.text,
            now: now?.text,
            tasks: behind,
            guessed: guessed.has(key),
          },
        ]
      : [];
  });
}

function wordingOf({ stories, requirements }: Spec): Wording {
  const told = stories.map((story) => ({ ...story, text: `${story.title}: ${story.text}` }));
  // Reversed, so that the first of a repeated id wins.
  return new Map(
    [...told, ...requirements]
      .reverse()
      .map(({ id, text, line }) => [idKey(id), { id, text, line, essence: essenceOf(text) }]),
  );
}

/** What is left when rewrapping, a formatter, a tick or a change of emphasis is left out of account. */
function essenceOf(text: string): string {
  return text
    .replace(/\[[ xX]\]|[\s*_`✅✔✓]|\.(?=\s|$)/g, '')
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"');
}
