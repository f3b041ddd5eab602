import { type IoTDBError, ServerError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { failuresOf } from '../../session/status/status.js';
import type { Rejection } from '../spool/rejected-file.js';
import { sortRows } from '../tablets/time-order.js';
import { StatusCode } from '../../core/server/status-codes.js';

/** Sends some rows until the server's answer is final, and gives it if it is a refusal. */
export type Probe = (rows: Int32Array) => Promise<IoTDBError | undefined>;

/** Halvings within devices for one batch. Beyond them, a failing stretch of rows is given back whole. */
const MAX_HALVINGS = 256;

function statusesOf(error: IoTDBError): number[] {
  return error instanceof ServerError ? [...new Set(failuresOf(error).map(({ status }) => status))] : [];
}

const isTooOld = (error: IoTDBError | undefined): boolean =>
  error !== undefined && statusesOf(error).join() === String(StatusCode.OlderThanTtl);

/**
 * The server says that a batch failed but not for which rows, and stores the others or not as it happens.
 * Sending a row twice does no harm, so halves are sent again until each failure is pinned down.
 */
export async function findRejected(
  buffer: RowBuffer,
  failure: IoTDBError,
  probe: Probe,
): Promise<Rejection[]> {
  const { deviceOf } = buffer;
  const rejections = new Map<string, Rejection>();
  let halvings = 0;

  function reject(rows: Int32Array, error: IoTDBError): void {
    const kind = `${error.code} ${statusesOf(error).join()}`;
    if (!rejections.has(kind)) rejections.set(kind, { error, rows: [] });
    for (const row of rows) rejections.get(kind)!.rows.push(row);
  }

  /** Where to cut: between devices while there are several, and otherwise in the middle. */
  async function cutOf(rows: Int32Array, error: IoTDBError): Promise<number | undefined> {
    if (rows.length === 1 || !(error instanceof ServerError || error.code === 'FRAME_TOO_LARGE'))
      return undefined;
    const middle = rows.length >> 1;
    const device = deviceOf[rows[middle]!];
    if (deviceOf[rows[0]!] !== device) return rows.findIndex((row) => deviceOf[row] === device);
    if (deviceOf[rows.at(-1)!] !== device) return rows.findLastIndex((row) => deviceOf[row] === device) + 1;
    sortRows(buffer.i32, buffer.model.layout.words, rows);
    if (isTooOld(error)) return isTooOld(await probe(rows.subarray(-1))) ? undefined : middle;
    // Size is a fault of single rows, so giving up on a stretch would reject good rows with them.
    return error.code === 'FRAME_TOO_LARGE' || halvings++ < MAX_HALVINGS ? middle : undefined;
  }

  async function search(rows: Int32Array, error: IoTDBError): Promise<void> {
    const cut = await cutOf(rows, error);
    if (cut === undefined) return reject(rows, error);
    for (const half of [rows.subarray(0, cut), rows.subarray(cut)]) {
      const refusal = await probe(half);
      if (refusal) await search(half, refusal);
    }
  }

  const all = Int32Array.from({ length: buffer.length }, (_, row) => row);
  await search(
    all.sort((a, b) => deviceOf[a]! - deviceOf[b]! || a - b),
    failure,
  );
  for (const { rows } of rejections.values()) rows.sort((a, b) => a - b);
  return [...rejections.values()];
}
