import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { href, type Route, toQuery } from '../route.ts';
import { renderMarkdown, type Targets } from './render.ts';

/** Past this, rendering would hold the tab for seconds, so the text is shown as it is. */
const MAX_RENDERED_LENGTH = 500_000;

interface Props {
  text: string;
  route: Route;
  /** The document's own name, and the names that its links can lead to. */
  name?: string;
  names?: string[];
}

export function Markdown({ text, route, name = '', names = [] }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    holder.current?.replaceChildren(elementsOf(text, targetsFrom(name, names, route)));
  }, [text, name, names.join()]);
  // Not on a change of text: an agent's edit must not move the page under the reader.
  useLayoutEffect(() => {
    if (holder.current && route.line) showLine(holder.current, route.line);
  }, [route.line, name]);
  return <div class="markdown" ref={holder} />;
}

export function imageUrl(feature: string | undefined, document: string, changed?: number): string {
  return `image?${toQuery({ feature, document, changed })}`;
}

function elementsOf(text: string, targets: Targets): Node {
  try {
    if (text.length <= MAX_RENDERED_LENGTH) return renderMarkdown(text, targets);
  } catch {
    // Nested too deeply to render. It can still be read.
  }
  return Object.assign(document.createElement('pre'), { textContent: text });
}

function targetsFrom(name: string, names: string[], { feature }: Route): Targets {
  const base = `file:///feature/${name.split('/').map(encodeURIComponent).join('/')}`;
  const urls = new Map(names.map((known) => [new URL(encodeURI(known), 'file:///feature/').pathname, known]));
  const resolve = (path: string): { document?: string; heading?: string } => {
    const url = URL.canParse(path, base) ? new URL(path, base) : undefined;
    return { document: url && urls.get(url.pathname), heading: url?.hash.slice(1) || undefined };
  };
  return {
    link(path) {
      const { document, heading } = resolve(path);
      return document && href({ page: 'documents', feature, document, line: heading });
    },
    image(path) {
      const { document } = resolve(path);
      return document && imageUrl(feature, document);
    },
  };
}

/** `line` is a number, or a heading as links name it: `user-story-1`. */
function showLine(holder: HTMLElement, line: string): void {
  const blocks = [...holder.querySelectorAll<HTMLElement>('[data-line]')];
  const block = /^\d+$/.test(line)
    ? blocks.findLast(({ dataset }) => Number(dataset.line) <= Number(line))
    : blocks.find(({ tagName, textContent }) => /^H\d$/.test(tagName) && anchorOf(textContent) === line);
  holder.querySelector('.marked')?.classList.remove('marked');
  block?.classList.add('marked');
  block?.scrollIntoView({ block: 'center' });
}

function anchorOf(heading: string): string {
  return encodeURIComponent(
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
