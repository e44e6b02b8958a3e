import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import type { Outcome } from '../../views/shapes.ts';
import { Icon, type IconName } from './icon.tsx';

/** Shows a view once it has arrived. A problem, in reading it or in drawing it, stays within this part of the page. */
export function Loaded<Data>({
  view,
  children,
}: {
  view?: Outcome<Data>;
  children(data: Data): ComponentChildren;
}): ComponentChildren {
  const [error, retry] = useErrorBoundary();
  useEffect(() => {
    if (error) retry();
  }, [view]);
  if (error) return <Problem>This could not be drawn: {String(error)}</Problem>;
  if (!view) return <p class="loading">Reading…</p>;
  return view.problem === undefined ? children(view.data) : <Problem>{view.problem}</Problem>;
}

export function Problem({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <p class="notice" role="alert">
      <Icon name="problem" />
      <span>{children}</span>
    </p>
  );
}

export function Empty({
  icon,
  title,
  children,
}: {
  icon: IconName;
  title: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}
