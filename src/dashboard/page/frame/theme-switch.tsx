import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Icon } from '../parts/icon.tsx';

const STORAGE_KEY = 'specyard.theme';
const systemIsDark = (): boolean => matchMedia('(prefers-color-scheme: dark)').matches;

/** The page follows the system until the reader switches, and again once they switch back. */
export function ThemeSwitch(): JSX.Element {
  const [chosen, setChosen] = useState(() => storage()?.getItem(STORAGE_KEY) ?? '');
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = chosen;
    storage()?.setItem(STORAGE_KEY, chosen);
  }, [chosen]);

  const toggle = (): void => {
    const [system, opposite] = systemIsDark() ? ['dark', 'light'] : ['light', 'dark'];
    setChosen((chosen || system) === system ? opposite : '');
  };
  return (
    <button type="button" class="icon-button" aria-label="Light or dark" title="Light or dark" onClick={toggle}>
      <Icon name="theme" />
    </button>
  );
}

// A browser that blocks site data throws at the mere mention.
function storage(): Storage | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}
