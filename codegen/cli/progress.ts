const WIPE_LINE = '\r\u001b[K';

const { stderr } = process;
let shown = false;

/** Shows one line on a terminal, in place of the last. Pipes and logs get nothing. */
export function showProgress(text: string): void {
  if (!stderr.isTTY || process.env.TERM === 'dumb') return;
  clearProgress();
  stderr.write(text.slice(0, (stderr.columns || 80) - 1));
  shown = true;
}

/** Call it before printing anything else. */
export function clearProgress(): void {
  if (shown) stderr.write(WIPE_LINE);
  shown = false;
}
