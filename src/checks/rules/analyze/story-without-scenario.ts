import { type AnalyzeFacts, NO_SPEC } from '../../documents.ts';
import { at, type Rule } from '../../rule.ts';

export const storyWithoutScenario: Rule<AnalyzeFacts> = {
  name: 'story-without-scenario',
  category: 'C',
  severity: 'medium',
  skip: ({ spec }) => (spec ? undefined : NO_SPEC),
  check: ({ spec }) =>
    spec?.stories
      .filter(({ scenarios, withdrawn }) => scenarios.length === 0 && !withdrawn)
      .map((story) => ({
        at: at(spec, story),
        message: `${story.id} has no acceptance scenario.`,
        fix: 'Add at least one: given a state, when an action, then a result that can be observed.',
      })) ?? [],
};
