export const IMPORTS = "import { Attribute, Device, Field, Key, Time } from 'iotdb-orm';\n";

/** A file with one model, whose `members` start on line 5. */
export function modelSource(
  members: string,
  { name = 'Pump', device = `'root.plant.${name}'` }: { name?: string; device?: string } = {},
): string {
  return `import { Device, Field, Key, Time } from 'iotdb-orm';
@Device(${device})
export class ${name} {
  @Key() id!: string; @Time() time!: Date;
  ${members}
}
`;
}

export const PUMP = modelSource('@Field() flow!: number;');
