import { createHash } from 'node:crypto';
import { isRecord } from '../../core/input/options.js';

const LINE_WIDTH = 110;

/** JSON with each object or list on one line if it fits, so that a changed field is one changed line. */
export function readableJson(value: unknown, indent = '', used = 0): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const members = Object.entries(value).map(([key, member]) => {
    const label = isList ? '' : `${JSON.stringify(key)}: `;
    return label + readableJson(member, `${indent}  `, label.length);
  });
  const [open, close] = isList ? '[]' : '{}';
  const line =
    isList || members.length === 0 ? open + members.join(', ') + close : `{ ${members.join(', ')} }`;
  const holdsSeveralObjects = isList && value.length > 1 && value.some(isRecord);
  if (indent !== '' && !holdsSeveralObjects && indent.length + used + line.length < LINE_WIDTH) return line;
  return `${open}\n${members.map((member) => `${indent}  ${member}`).join(',\n')}\n${indent}${close}`;
}

function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isRecord(value)) return JSON.stringify(value ?? null);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${members.join(',')}}`;
}

/**
 * The first 32 hex digits of the SHA-256 of a value's JSON, with sorted keys and no white space. Files and servers
 * hold these, so the rule never changes.
 */
export function digest(value: unknown): string {
  return createHash('sha256').update(canonicalJson(value)).digest('hex').slice(0, 32);
}
