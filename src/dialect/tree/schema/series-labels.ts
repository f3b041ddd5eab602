import { quoteString } from '../../../core/literal.js';

// A series' tags, and its attributes, are listed as {"key":"value",…} (quirk:unescaped-labels).

type Labels = Readonly<Record<string, string>>;

/** Whether a listing has all of these. Searching the text stays right where parsing it could not. */
export function holdsLabels(listed: string | undefined, labels: Labels): boolean {
  const entries = `,${listed?.slice(1, -1) ?? ''},`;
  return Object.entries(labels).every(([key, value]) => entries.includes(`,"${key}":"${value}",`));
}

/** The labels of a listing, as far as they can be told apart. `holdsLabels` finds each of them there. */
export function parseLabels(listed: string | undefined): [key: string, value: string][] {
  return (listed?.slice(2, -2).split('","') ?? []).flatMap((entry): [string, string][] => {
    const at = entry.indexOf('":"');
    return at < 0 ? [] : [[entry.slice(0, at), entry.slice(at + 3)]];
  });
}

/** The `TAGS` and `ATTRIBUTES` clauses, each after a space; empty without labels. */
export function labelClauses(field: { readonly tags: Labels; readonly attributes: Labels }): string {
  const clause = (keyword: string, labels: Labels): string => {
    const pairs = Object.entries(labels).map(([key, value]) => `${quoteString(key)}=${quoteString(value)}`);
    return pairs.length > 0 ? ` ${keyword}(${pairs.join(', ')})` : '';
  };
  return clause('TAGS', field.tags) + clause('ATTRIBUTES', field.attributes);
}
