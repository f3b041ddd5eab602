// The faults and surprises of IoTDB that this package works around. Each workaround cites its row as `quirk:<id>`.
// test/quirks/ has the reproductions, in raw SQL unless a row's note says otherwise, and checks the marks.
// Those across regions use the native API only to load their 700 devices.

import { TESTED_VERSIONS } from './versions.js';

/** One for each of `TESTED_VERSIONS`: seen, tested and absent, not tested, or without the table model. */
type Mark = 'Y' | 'n' | '?' | '-';
type Quirk = readonly [markPerVersion: `${Mark}${Mark}${Mark}`, symptom: string, note?: string];

const NATIVE = 'Reproduced through the native API.';
const HARMFUL = 'Reproduced on a server that is then thrown away.';
const INTERMITTENT = 'A race, so its reproduction may also give the right outcome.';

// prettier-ignore
export const QUIRKS = {
  'far-time': ['YYY', 'Listing each partition between far time bounds exhausts the memory.', HARMFUL],
  'deep-filter': ['YYY', 'The planner recurses, and reserves memory, for each comparison.', HARMFUL],
  'refused-query-memory': ['Y?Y', 'A query that is refused in one of its regions can keep memory until its time limit.', INTERMITTENT],
  'slow-like': ['Ynn', 'LIKE takes exponential time on several % or on many _ after one.', HARMFUL],
  'time-list': ['YYY', 'A list of times beside a range loses time partitions.'],
  'time-gaps': ['YnY', 'With gaps in a time filter, the scan of a file past its last match can run for ever.', HARMFUL],
  'early-time-spans': ['YYY', 'An OR of overlapping time spans that end before 1970 fails.'],
  'nan-statistics': ['YYY', 'Page statistics ignore NaN, so it passes the filters that its neighbours pass.'],
  'nan-hides-page': ['YYY', "A NaN at the start of a page hides the page's values from a filter.", NATIVE],
  'nan-extremes': ['YYY', 'With a NaN, the minimum and maximum depend on the order of the values.'],

  'tree-not': ['YYY', 'NOT before a comparison fails.'],
  'tree-not-pattern': ['YYY', 'The NOT of NOT LIKE and NOT REGEXP can be ignored.'],
  'tree-like': ['Ynn', 'LIKE has no ESCAPE, and treats line breaks as a regular expression does.'],
  'tree-double-comparison': ['YYY', 'Outside the scan, INT64 values are compared as doubles.'],
  'tree-date-filter': ['YYY', 'Outside the scan, a comparison of a DATE fails.'],
  'tree-blob-filter': ['YYY', 'A BLOB in a list fails.'],
  'tree-time-or-value': ['YYY', 'An OR of a time and a value loses the rows where the value is null.'],
  'tree-unaligned-and': ['YYY', "With conditions on two unaligned series, aggregates read only one device's time partitions."],
  'tree-early-limit': ['YYY', "With a filter or devices first, LIMIT cuts a device's rows before the sort."],
  'tree-path-order': ['YYY', 'Beyond ASCII, the order of devices differs from plan to plan.'],
  'tree-missing-series': ['YYY', 'A device that lacks one series of an expression is left out.'],
  'tree-delete-in-memory': ['nYn', 'DELETE of `d.*` in a range can erase other unflushed rows.'],
  'lone-series-range': ['Ynn', 'A scan of one aligned series never ends if its values in a file lie past the range.', HARMFUL],
  'last-cache': ['YYY', 'After a TTL is lifted, SELECT LAST can give an older value than the newest.'],
  'region-backticks': ['Ynn', 'SHOW REGIONID and TIMEPARTITION miss a device that is quoted without need.'],
  'series-named-device': ['YYY', 'A series named Device clashes with the column of ALIGN BY DEVICE.'],
  'time-after-filter': ['YYn', 'After a filter on a field, max_by(time, x) fails.'],
  'variation-overflow': ['YYY', "VARIATION subtracts in the series' own type, which overflows."],
  'short-count-window': ['YYY', 'GROUP BY COUNT drops a short last window.'],
  'case-in-window': ['YYY', 'CASE in a window cut by rows can fail with an index out of bounds.'],
  'into-placeholder': ['YYY', 'SELECT INTO expands placeholders even inside backticks.'],
  'template-aggregates': ['YYY', 'The fast path for aligned templates fails on count_if and some filters.'],
  'template-regions': ['YYY', 'That fast path fails on variances, min_by and max_by across regions.'],
  'template-split-device': ['nYn', 'That fast path fails on any aggregate of a device in two regions.'],
  'split-device-merge': ['YYY', 'Merging aggregates of a device in two regions can fail part-way.'],
  'template-set-early': ['?Y?', 'A cluster lists a template as set before each node can use it.', INTERMITTENT],
  'unescaped-labels': ['YYY', "A series' tags and attributes are listed like JSON, but not escaped."],
  'silent-denial': ['YYY', 'Without the privilege to read, a query gives no columns and no error.'],

  'table-delete-in-memory': ['-YY', 'DELETE of some unflushed rows leaves empty rows, or moves values to others.'],
  'table-double-comparison': ['-YY', 'Outside the scan, INT64 values are compared as doubles.'],
  'large-limit': ['-YY', 'After a sort, LIMIT is cut to 32 bits.'],
  'tag-wildcard': ['-YY', "A * in a tag's value is taken for a wildcard."],
  'tag-lookup': ['-YY', 'With a value for each tag, a function of a tag or a test of an attribute can fail.'],
  'tag-combinations': ['-YY', 'Each combination of tag alternatives is tried, until their count overflows.', HARMFUL],
  'lone-field-nulls': ['-Yn', 'If only one field is read, rows where it is null are repeated, moved or lost.'],
  'table-skipped-sort': ['-YY', 'The sort is skipped when only some tags come before the time.'],
  'table-nulls-first': ['-YY', 'Null tags and attributes come first in a descending order.'],
  'table-float-max': ['-YY', 'In a group, max misses floats that are not above 0.'],
  'table-first-zero': ['-Yn', 'Across regions, first gives 0 for a group without a value.'],
  'timestamp-statistics': ['-Yn', "min, max and last of a TIMESTAMP field give the rows' times."],
  'table-empty-blocks': ['-Yn', 'Grouping by tags and more fails when a filter empties a block.'],
  'table-sum-many-groups': ['-Yn', 'sum can fail with more than 1,024 groups.'],
  'table-repeated-windows': ['-Yn', 'In a block of more than 1,024 rows, a window is split into several groups.'],
  'table-many-windows': ['-Yn', 'Grouping by tags and more than 1,000 windows gives wrong rows or a damaged reply.'],
  'table-region-merge': ['-Yn', 'Across regions, groups repeat, and text, BLOB and *_by results go wrong.'],
  'gapfill-last-window': ['-YY', 'date_bin_gapfill loses a last window that is the only gap.'],

  'unsorted-tablet': ['YYY', 'An unsorted tablet is accepted, and time filters then miss its rows.', NATIVE],
  'ttl-first-rows': ['-YY', "Only a tablet's first rows are tested against the TTL, so later devices' old rows get success.", NATIVE],
  'long-bitmap': ['YYY', 'A null bitmap with a surplus byte is accepted, and fillers are stored.', NATIVE],
  'dropped-query': ['nYY', 'Fetching from an unknown, failed or timed-out query gives success and no rows.', NATIVE],
  'last-query-backticks': ['YYY', 'With legalPathNodes, the last query misses some quoted devices.', NATIVE],
  'template-groups': ['YYY', "A group in a template becomes a measurement that writes miss.", NATIVE],
  'template-query-leak': ['YYY', 'Each querySchemaTemplate call leaves a query open for ever.', NATIVE],
} as const satisfies Record<string, Quirk>;

export type QuirkId = keyof typeof QUIRKS;

/** A quirk counts as present unless this exact version was tested without it. */
export function hasQuirk(version: string | undefined, id: QuirkId): boolean {
  return QUIRKS[id][0][TESTED_VERSIONS.indexOf(version ?? '')] !== 'n';
}
