import colors from 'picocolors';
import { printable } from './plan-text.js';
import { clearProgress } from './progress.js';

export function warn(message: string): void {
  clearProgress();
  console.error(`${colors.yellow('warning:')} ${printable(message)}`);
}
