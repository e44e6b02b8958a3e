import { type DueHook, hooksFor } from '../addons/hooks.ts';
import type { Project } from '../project/project.ts';
import { clip, lines } from '../project/wording.ts';

/** The extension hooks around a step. They are the agent's to run; the server runs nothing of an extension's. */
export function hookNotes(project: Project, step: string): string | undefined {
  const [before, after] = ['before', 'after'].map((moment) => hooksFor(project, `${moment}_${step}`).map(describeHook));
  if (!before?.length && !after?.length) return undefined;
  return lines(
    '## Extension hooks\n',
    'This list is complete and in order, with conditions applied. Run the mandatory ones; offer the optional ones.',
    step === 'specify' &&
      before?.length &&
      'If a hook has made the branch, pass `branch: "current"` to `feature_create`.',
    before?.length && ['\nBefore this step:', ...before],
    after?.length && ['\nAfter this step:', ...after],
  );
}

function describeHook({ optional, command, prompt, extension, description, question }: DueHook): string {
  const how = prompt ? `\`workflow_guide {step: "${prompt}"}\`` : `the command ${command}`;
  const purpose = clip([description, optional && question].filter(Boolean).join(' ').replace(/\s+/g, ' '), 300);
  return `- ${optional ? 'optional' : 'mandatory'}: ${how}, from ${extension}. ${purpose}`.trimEnd();
}
