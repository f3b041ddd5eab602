import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

const systemDark = matchMedia('(prefers-color-scheme: dark)');

function isDark(): boolean {
  const chosen = localStorage.getItem('theme');
  return chosen === null ? systemDark.matches : chosen === 'dark';
}

/** Whether the page is dark, and a function that switches. It follows the system unless the user chose otherwise. */
export function useTheme(): [dark: boolean, toggle: () => void] {
  const [dark, setDark] = useState(isDark);
  useEffect(() => {
    systemDark.onchange = () => setDark(isDark());
  }, []);
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = dark ? 'dark' : 'light';
  }, [dark]);
  const toggle = (): void => {
    if (dark === systemDark.matches) localStorage.setItem('theme', dark ? 'light' : 'dark');
    else localStorage.removeItem('theme');
    setDark(!dark);
  };
  return [dark, toggle];
}
