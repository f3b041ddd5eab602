import { createInterface } from 'node:readline';
import { clearProgress } from './progress.js';

/** Whether someone is there to see a question and answer it. */
export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** Only "y" and "yes" agree. Anything else declines, as do Ctrl+C and the end of the input. */
export function confirm(question: string): Promise<boolean> {
  clearProgress();
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    const unanswered = (): void => {
      process.stderr.write('\n');
      resolve(false);
    };
    terminal.once('close', unanswered).question(`${question} [y/N] `, (answer) => {
      terminal.off('close', unanswered).close();
      resolve(/^y(?:es)?$/i.test(answer.trim()));
    });
  });
}
