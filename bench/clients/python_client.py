"""The official Python client on the plain rows of workload.ts, driven as commands.ts describes."""

import functools
import gc
import json
import os
import sys
import time
from urllib.parse import urlparse

import numpy as np
from iotdb.Session import Session
from iotdb.utils.IoTDBConstants import TSDataType
from iotdb.utils.NumpyTablet import NumpyTablet

PATH = "root.bench.readings"
FIRST_TIME = 1_700_092_800_000
STEP_MS = 10
NAMES = ["power", "energy", "volts", "amps", "rpm", "pitch", "heading", "status", "counter", "online"]
TYPES = [TSDataType.DOUBLE] * 4 + [TSDataType.FLOAT] * 3 + [TSDataType.INT32, TSDataType.INT64, TSDataType.BOOLEAN]


@functools.lru_cache(maxsize=1)
def columns_by_device(rows, devices):
    def columns(n):
        level = n * 7919 % 10_007 / 7
        values = [level + k for k in range(7)] + [n % 1000, n, n % 2 == 0]
        typed = [column.astype(kind.np_dtype().newbyteorder("=")) for column, kind in zip(values, TYPES)]
        return FIRST_TIME + n // devices * STEP_MS, typed

    return [columns(np.arange(device, rows, devices, dtype=np.int64)) for device in range(devices)]


def insert(session, prepared):
    for device, (times, values) in enumerate(prepared):
        session.insert_aligned_tablet(NumpyTablet(f"{PATH}.d{device}", NAMES, TYPES, list(values), times))
    return {}


def read(session):
    with session.execute_query_statement(f"SELECT {', '.join(NAMES)} FROM {PATH}.d0") as result:
        frame = result.todf()
    return {"rows": len(frame), "sum": int(frame[f"{PATH}.d0.status"].sum())}


def main():
    url = urlparse(os.environ["IOTDB_URL"])
    session = Session(url.hostname, url.port, url.username, url.password, fetch_size=50_000)
    session.open()
    for line in sys.stdin:
        task, _, rows, devices, _ = line.split()
        prepared = columns_by_device(int(rows), int(devices)) if task == "insertColumns" else None
        gc.collect()
        start, cpu_before = time.perf_counter(), time.process_time()
        findings = insert(session, prepared) if prepared else read(session)
        wall, cpu = time.perf_counter() - start, time.process_time() - cpu_before
        print(json.dumps({**findings, "wall": wall * 1000, "cpu": cpu * 1000}), flush=True)
    session.close()


main()
