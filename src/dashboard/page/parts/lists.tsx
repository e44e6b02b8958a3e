import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from './icon.tsx';

/** The first `size` items, and a button that doubles them. It keeps a list of thousands quick to draw. */
export function useFirst<Item>(items: readonly Item[], size: number): [shown: Item[], more: ComponentChildren] {
  const [limit, setLimit] = useState(size);
  const more = items.length > limit && (
    <button type="button" class="more" onClick={() => setLimit(limit * 2)}>
      Show more ({items.length - limit} left)
    </button>
  );
  return [items.slice(0, limit), more];
}

/** A search box, and a test that passes the items whose texts hold every word typed into it. */
export function useFilter(label: string): [box: JSX.Element, matches: (...texts: (string | undefined)[]) => boolean] {
  const [typed, setTyped] = useState('');
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  const box = (
    <label class="filter">
      <Icon name="findings" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
      <kbd>/</kbd>
    </label>
  );
  return [box, (...texts) => words.every((word) => texts.some((text) => text?.toLowerCase().includes(word)))];
}
