/**
 * Server settings for tests that sort in quick succession. Each sort reserves 32 MB until a second after it ends, so the
 * fifth share, that of running queries, is 2.5 times its default.
 */
export const MANY_SORTS = { chunk_timeseriesmeta_free_memory_proportion: '1:100:200:50:500:200:200:50' };
