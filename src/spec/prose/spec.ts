import { memoized } from '../../project/file-cache.ts';
import type { TextFile } from '../../project/text-files.ts';
import { readOutline } from './outline.ts';
import { findRequirements, type Requirement } from './requirements.ts';
import { findStories, type Story } from './stories.ts';

export interface Spec {
  /** The feature's name, without "Feature Specification:". */
  title?: string;
  /** In file order. A repeated id is there twice. */
  stories: Story[];
  requirements: Requirement[];
}

export const readSpec = memoized(async (file: TextFile): Promise<Spec> => {
  const outline = await readOutline(file);
  const heading = outline.sections.find(({ level }) => level === 1)?.title;
  return {
    title: heading?.replace(/^[^:：]{0,24}(?:spec|feature|仕様|规格|规范|規格|명세)[^:：]{0,24}[:：]\s*/i, ''),
    stories: findStories(outline),
    requirements: findRequirements(outline),
  };
});
