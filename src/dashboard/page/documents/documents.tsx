import type { JSX } from 'preact';
import type { Content, DocumentsView } from '../../views/shapes.ts';
import { useFirst } from '../parts/lists.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { href, type Route } from '../route.ts';
import { imageUrl, Markdown } from './markdown.tsx';

const NAMES_AT_FIRST = 60;

export function Documents({ view: { names, open }, route }: { view: DocumentsView; route: Route }): JSX.Element {
  const [shown, more] = useFirst(names, NAMES_AT_FIRST);
  const body = (name: string, content: Content): JSX.Element => {
    if (content.kind === 'image') return <img src={imageUrl(route.feature, name, content.changed)} alt={name} />;
    if (content.kind === 'binary') return <p class="muted">This file is not text, so it cannot be shown here.</p>;
    if (content.text.trim() === '') return <p class="muted">This file is empty.</p>;
    if (content.kind === 'text') return <pre>{content.text}</pre>;
    // Until the document asked for arrives, the line in the address is not about this one.
    const line = name === route.document ? route.line : undefined;
    return <Markdown text={content.text} name={name} names={names} route={{ ...route, line }} />;
  };
  return (
    <div class="documents">
      <nav aria-label="Documents">
        {shown.map((name) => (
          <a
            key={name}
            class="clip"
            title={name}
            href={href({ page: 'documents', feature: route.feature, document: name })}
            aria-current={name === open?.name && 'page'}
          >
            {name}
          </a>
        ))}
        {more}
      </nav>
      {open ? (
        <article class="panel">
          <p class="id muted">{open.path}</p>
          <Loaded view={open.content}>{(content) => body(open.name, content)}</Loaded>
        </article>
      ) : (
        <Empty icon="documents" title="This document is not here">
          It may have been moved or removed. Choose another from the list.
        </Empty>
      )}
    </div>
  );
}
