import type { Command } from 'commander';

/** Makes a command refuse what the parser would take in silence: empty values, missing ones, and overridden ones. */
export function refuseLostInput(command: Command): void {
  const flags = command.options.flatMap(({ long, short }) => [long, short]);
  for (const option of command.options.filter(({ required }) => required)) {
    let earlier: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      const refuse = (problem: string): never => command.error(`error: ${option.long} ${problem}.`);
      // An unset shell variable must not stand for the default.
      if (value.trim() === '') refuse('is empty. Give a value, or leave the flag out');
      if (value.startsWith('--') || flags.includes(value))
        refuse('needs a value, but another flag follows it');
      if (earlier !== undefined && earlier !== value) refuse('is given twice, with different values');
      earlier = value;
    });
  }
  command.hook('preAction', () => {
    const empty = command.registeredArguments.find((_, at) => command.args[at]?.trim() === '');
    if (empty) command.error(`error: the ${empty.name()} is empty. Give one, or leave it out.`);
  });
}
