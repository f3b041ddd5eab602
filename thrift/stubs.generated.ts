// Generated from iotdb.thrift by `npm run stubs`. Do not edit.
import { readList, readMap, required } from './protocol.js';
import type { Method, ProtocolReader, ProtocolWriter } from './protocol.js';

export interface EndPoint {
  readonly ip: string;
  readonly port: number;
}

function readEndPoint(input: ProtocolReader): EndPoint {
  let ip: string | undefined;
  let port: number | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 11) ip = input.readString();
    else if (fid === 2 && ftype === 8) port = input.readI32();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { ip: required(ip, 'ip'), port: required(port, 'port') };
}

export interface Status {
  readonly code: number;
  readonly message?: string;
  readonly subStatus?: ReadonlyArray<Status>;
  readonly redirectNode?: EndPoint;
  readonly needRetry?: boolean;
}

function readStatus(input: ProtocolReader): Status {
  let code: number | undefined;
  let message: string | undefined;
  let subStatus: ReadonlyArray<Status> | undefined;
  let redirectNode: EndPoint | undefined;
  let needRetry: boolean | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 8) code = input.readI32();
    else if (fid === 2 && ftype === 11) message = input.readString();
    else if (fid === 3 && ftype === 15) subStatus = readList(input, 12, () => readStatus(input));
    else if (fid === 4 && ftype === 12) redirectNode = readEndPoint(input);
    else if (fid === 5 && ftype === 2) needRetry = input.readBool();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { code: required(code, 'code'), message, subStatus, redirectNode, needRetry };
}

export interface LoginRequest {
  readonly client_protocol: number;
  readonly zoneId: string;
  readonly username: string;
  readonly password?: string;
  readonly configuration?: ReadonlyMap<string, string>;
}

function writeLoginRequest(out: ProtocolWriter, value: LoginRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('client_protocol', 8, 1);
  out.writeI32(value.client_protocol);
  out.writeFieldBegin('zoneId', 11, 2);
  out.writeString(value.zoneId);
  out.writeFieldBegin('username', 11, 3);
  out.writeString(value.username);
  if (value.password !== undefined) {
    out.writeFieldBegin('password', 11, 4);
    out.writeString(value.password);
  }
  if (value.configuration !== undefined) {
    out.writeFieldBegin('configuration', 13, 5);
    out.writeMapBegin(11, 11, value.configuration.size);
    for (const item0 of value.configuration) {
      out.writeString(item0[0]);
      out.writeString(item0[1]);
    }
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface LoginReply {
  readonly status: Status;
  readonly sessionId?: bigint;
}

function readLoginReply(input: ProtocolReader): LoginReply {
  let status: Status | undefined;
  let sessionId: bigint | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 12) status = readStatus(input);
    else if (fid === 3 && ftype === 10) sessionId = input.readI64();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { status: required(status, 'status'), sessionId };
}

export interface LogoutRequest {
  readonly sessionId: bigint;
}

function writeLogoutRequest(out: ProtocolWriter, value: LogoutRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface PropertiesReply {
  readonly version: string;
  readonly timestampPrecision: string;
  readonly thriftMaxFrameSize?: number;
}

function readPropertiesReply(input: ProtocolReader): PropertiesReply {
  let version: string | undefined;
  let timestampPrecision: string | undefined;
  let thriftMaxFrameSize: number | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 11) version = input.readString();
    else if (fid === 3 && ftype === 11) timestampPrecision = input.readString();
    else if (fid === 5 && ftype === 8) thriftMaxFrameSize = input.readI32();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { version: required(version, 'version'), timestampPrecision: required(timestampPrecision, 'timestampPrecision'), thriftMaxFrameSize };
}

export interface ConfigurationReply {
  readonly status: Status;
  readonly content: string;
}

function readConfigurationReply(input: ProtocolReader): ConfigurationReply {
  let status: Status | undefined;
  let content: string | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 12) status = readStatus(input);
    else if (fid === 2 && ftype === 11) content = input.readString();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { status: required(status, 'status'), content: required(content, 'content') };
}

export interface StatementRequest {
  readonly sessionId: bigint;
  readonly statement: string;
  readonly statementId: bigint;
  readonly fetchSize?: number;
  readonly timeout?: bigint;
}

function writeStatementRequest(out: ProtocolWriter, value: StatementRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('statement', 11, 2);
  out.writeString(value.statement);
  out.writeFieldBegin('statementId', 10, 3);
  out.writeI64(value.statementId);
  if (value.fetchSize !== undefined) {
    out.writeFieldBegin('fetchSize', 8, 4);
    out.writeI32(value.fetchSize);
  }
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 5);
    out.writeI64(value.timeout);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface RawQueryRequest {
  readonly sessionId: bigint;
  readonly paths: ReadonlyArray<string>;
  readonly fetchSize?: number;
  readonly startTime: bigint;
  readonly endTime: bigint;
  readonly statementId: bigint;
  readonly timeout?: bigint;
}

function writeRawQueryRequest(out: ProtocolWriter, value: RawQueryRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('paths', 15, 2);
  out.writeListBegin(11, value.paths.length);
  for (const item0 of value.paths) {
    out.writeString(item0);
  }
  if (value.fetchSize !== undefined) {
    out.writeFieldBegin('fetchSize', 8, 3);
    out.writeI32(value.fetchSize);
  }
  out.writeFieldBegin('startTime', 10, 4);
  out.writeI64(value.startTime);
  out.writeFieldBegin('endTime', 10, 5);
  out.writeI64(value.endTime);
  out.writeFieldBegin('statementId', 10, 6);
  out.writeI64(value.statementId);
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 9);
    out.writeI64(value.timeout);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface LastQueryRequest {
  readonly sessionId: bigint;
  readonly paths: ReadonlyArray<string>;
  readonly fetchSize?: number;
  readonly time: bigint;
  readonly statementId: bigint;
  readonly timeout?: bigint;
}

function writeLastQueryRequest(out: ProtocolWriter, value: LastQueryRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('paths', 15, 2);
  out.writeListBegin(11, value.paths.length);
  for (const item0 of value.paths) {
    out.writeString(item0);
  }
  if (value.fetchSize !== undefined) {
    out.writeFieldBegin('fetchSize', 8, 3);
    out.writeI32(value.fetchSize);
  }
  out.writeFieldBegin('time', 10, 4);
  out.writeI64(value.time);
  out.writeFieldBegin('statementId', 10, 5);
  out.writeI64(value.statementId);
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 8);
    out.writeI64(value.timeout);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface DeviceLastQueryRequest {
  readonly sessionId: bigint;
  readonly db: string;
  readonly deviceId: string;
  readonly sensors: ReadonlyArray<string>;
  readonly fetchSize?: number;
  readonly statementId: bigint;
  readonly timeout?: bigint;
  readonly legalPathNodes?: boolean;
}

function writeDeviceLastQueryRequest(out: ProtocolWriter, value: DeviceLastQueryRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('db', 11, 2);
  out.writeString(value.db);
  out.writeFieldBegin('deviceId', 11, 3);
  out.writeString(value.deviceId);
  out.writeFieldBegin('sensors', 15, 4);
  out.writeListBegin(11, value.sensors.length);
  for (const item0 of value.sensors) {
    out.writeString(item0);
  }
  if (value.fetchSize !== undefined) {
    out.writeFieldBegin('fetchSize', 8, 5);
    out.writeI32(value.fetchSize);
  }
  out.writeFieldBegin('statementId', 10, 6);
  out.writeI64(value.statementId);
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 9);
    out.writeI64(value.timeout);
  }
  if (value.legalPathNodes !== undefined) {
    out.writeFieldBegin('legalPathNodes', 2, 10);
    out.writeBool(value.legalPathNodes);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface AggregationRequest {
  readonly sessionId: bigint;
  readonly statementId: bigint;
  readonly paths: ReadonlyArray<string>;
  readonly aggregations: ReadonlyArray<number>;
  readonly startTime?: bigint;
  readonly endTime?: bigint;
  readonly interval?: bigint;
  readonly slidingStep?: bigint;
  readonly fetchSize?: number;
  readonly timeout?: bigint;
}

function writeAggregationRequest(out: ProtocolWriter, value: AggregationRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('statementId', 10, 2);
  out.writeI64(value.statementId);
  out.writeFieldBegin('paths', 15, 3);
  out.writeListBegin(11, value.paths.length);
  for (const item0 of value.paths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('aggregations', 15, 4);
  out.writeListBegin(8, value.aggregations.length);
  for (const item0 of value.aggregations) {
    out.writeI32(item0);
  }
  if (value.startTime !== undefined) {
    out.writeFieldBegin('startTime', 10, 5);
    out.writeI64(value.startTime);
  }
  if (value.endTime !== undefined) {
    out.writeFieldBegin('endTime', 10, 6);
    out.writeI64(value.endTime);
  }
  if (value.interval !== undefined) {
    out.writeFieldBegin('interval', 10, 7);
    out.writeI64(value.interval);
  }
  if (value.slidingStep !== undefined) {
    out.writeFieldBegin('slidingStep', 10, 8);
    out.writeI64(value.slidingStep);
  }
  if (value.fetchSize !== undefined) {
    out.writeFieldBegin('fetchSize', 8, 9);
    out.writeI32(value.fetchSize);
  }
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 10);
    out.writeI64(value.timeout);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface StatementReply {
  readonly status: Status;
  readonly queryId?: bigint;
  readonly columns?: ReadonlyArray<string>;
  readonly ignoreTimeStamp?: boolean;
  readonly dataTypeList?: ReadonlyArray<string>;
  readonly columnNameIndexMap?: ReadonlyMap<string, number>;
  readonly queryResult?: ReadonlyArray<Uint8Array>;
  readonly moreData?: boolean;
  readonly database?: string;
  readonly columnIndex2TsBlockColumnIndexList?: ReadonlyArray<number>;
}

function readStatementReply(input: ProtocolReader): StatementReply {
  let status: Status | undefined;
  let queryId: bigint | undefined;
  let columns: ReadonlyArray<string> | undefined;
  let ignoreTimeStamp: boolean | undefined;
  let dataTypeList: ReadonlyArray<string> | undefined;
  let columnNameIndexMap: ReadonlyMap<string, number> | undefined;
  let queryResult: ReadonlyArray<Uint8Array> | undefined;
  let moreData: boolean | undefined;
  let database: string | undefined;
  let columnIndex2TsBlockColumnIndexList: ReadonlyArray<number> | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 12) status = readStatus(input);
    else if (fid === 2 && ftype === 10) queryId = input.readI64();
    else if (fid === 3 && ftype === 15) columns = readList(input, 11, () => input.readString());
    else if (fid === 5 && ftype === 2) ignoreTimeStamp = input.readBool();
    else if (fid === 6 && ftype === 15) dataTypeList = readList(input, 11, () => input.readString());
    else if (fid === 9 && ftype === 13) columnNameIndexMap = readMap(input, 8, () => input.readI32());
    else if (fid === 13 && ftype === 15) queryResult = readList(input, 11, () => input.readBinary());
    else if (fid === 14 && ftype === 2) moreData = input.readBool();
    else if (fid === 15 && ftype === 11) database = input.readString();
    else if (fid === 17 && ftype === 15) columnIndex2TsBlockColumnIndexList = readList(input, 8, () => input.readI32());
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { status: required(status, 'status'), queryId, columns, ignoreTimeStamp, dataTypeList, columnNameIndexMap, queryResult, moreData, database, columnIndex2TsBlockColumnIndexList };
}

export interface FetchRequest {
  readonly sessionId: bigint;
  readonly statement: string;
  readonly fetchSize: number;
  readonly queryId: bigint;
  readonly isAlign: boolean;
  readonly timeout?: bigint;
}

function writeFetchRequest(out: ProtocolWriter, value: FetchRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('statement', 11, 2);
  out.writeString(value.statement);
  out.writeFieldBegin('fetchSize', 8, 3);
  out.writeI32(value.fetchSize);
  out.writeFieldBegin('queryId', 10, 4);
  out.writeI64(value.queryId);
  out.writeFieldBegin('isAlign', 2, 5);
  out.writeBool(value.isAlign);
  if (value.timeout !== undefined) {
    out.writeFieldBegin('timeout', 10, 6);
    out.writeI64(value.timeout);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface FetchReply {
  readonly status: Status;
  readonly hasResultSet: boolean;
  readonly queryResult?: ReadonlyArray<Uint8Array>;
  readonly moreData?: boolean;
}

function readFetchReply(input: ProtocolReader): FetchReply {
  let status: Status | undefined;
  let hasResultSet: boolean | undefined;
  let queryResult: ReadonlyArray<Uint8Array> | undefined;
  let moreData: boolean | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 1 && ftype === 12) status = readStatus(input);
    else if (fid === 2 && ftype === 2) hasResultSet = input.readBool();
    else if (fid === 6 && ftype === 15) queryResult = readList(input, 11, () => input.readBinary());
    else if (fid === 7 && ftype === 2) moreData = input.readBool();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return { status: required(status, 'status'), hasResultSet: required(hasResultSet, 'hasResultSet'), queryResult, moreData };
}

export interface CloseQueryRequest {
  readonly sessionId: bigint;
  readonly queryId?: bigint;
  readonly statementId?: bigint;
}

function writeCloseQueryRequest(out: ProtocolWriter, value: CloseQueryRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  if (value.queryId !== undefined) {
    out.writeFieldBegin('queryId', 10, 2);
    out.writeI64(value.queryId);
  }
  if (value.statementId !== undefined) {
    out.writeFieldBegin('statementId', 10, 3);
    out.writeI64(value.statementId);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface RecordRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurements: ReadonlyArray<string>;
  readonly values: Uint8Array;
  readonly timestamp: bigint;
  readonly isAligned?: boolean;
}

function writeRecordRequest(out: ProtocolWriter, value: RecordRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurements', 15, 3);
  out.writeListBegin(11, value.measurements.length);
  for (const item0 of value.measurements) {
    out.writeString(item0);
  }
  out.writeFieldBegin('values', 11, 4);
  out.writeBinary(value.values);
  out.writeFieldBegin('timestamp', 10, 5);
  out.writeI64(value.timestamp);
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface StringRecordRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurements: ReadonlyArray<string>;
  readonly values: ReadonlyArray<string>;
  readonly timestamp: bigint;
  readonly isAligned?: boolean;
}

function writeStringRecordRequest(out: ProtocolWriter, value: StringRecordRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurements', 15, 3);
  out.writeListBegin(11, value.measurements.length);
  for (const item0 of value.measurements) {
    out.writeString(item0);
  }
  out.writeFieldBegin('values', 15, 4);
  out.writeListBegin(11, value.values.length);
  for (const item0 of value.values) {
    out.writeString(item0);
  }
  out.writeFieldBegin('timestamp', 10, 5);
  out.writeI64(value.timestamp);
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface RecordsRequest {
  readonly sessionId: bigint;
  readonly prefixPaths: ReadonlyArray<string>;
  readonly measurementsList: ReadonlyArray<ReadonlyArray<string>>;
  readonly valuesList: ReadonlyArray<Uint8Array>;
  readonly timestamps: ReadonlyArray<bigint>;
  readonly isAligned?: boolean;
}

function writeRecordsRequest(out: ProtocolWriter, value: RecordsRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPaths', 15, 2);
  out.writeListBegin(11, value.prefixPaths.length);
  for (const item0 of value.prefixPaths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('measurementsList', 15, 3);
  out.writeListBegin(15, value.measurementsList.length);
  for (const item0 of value.measurementsList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('valuesList', 15, 4);
  out.writeListBegin(11, value.valuesList.length);
  for (const item0 of value.valuesList) {
    out.writeBinary(item0);
  }
  out.writeFieldBegin('timestamps', 15, 5);
  out.writeListBegin(10, value.timestamps.length);
  for (const item0 of value.timestamps) {
    out.writeI64(item0);
  }
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface StringRecordsRequest {
  readonly sessionId: bigint;
  readonly prefixPaths: ReadonlyArray<string>;
  readonly measurementsList: ReadonlyArray<ReadonlyArray<string>>;
  readonly valuesList: ReadonlyArray<ReadonlyArray<string>>;
  readonly timestamps: ReadonlyArray<bigint>;
  readonly isAligned?: boolean;
}

function writeStringRecordsRequest(out: ProtocolWriter, value: StringRecordsRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPaths', 15, 2);
  out.writeListBegin(11, value.prefixPaths.length);
  for (const item0 of value.prefixPaths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('measurementsList', 15, 3);
  out.writeListBegin(15, value.measurementsList.length);
  for (const item0 of value.measurementsList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('valuesList', 15, 4);
  out.writeListBegin(15, value.valuesList.length);
  for (const item0 of value.valuesList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('timestamps', 15, 5);
  out.writeListBegin(10, value.timestamps.length);
  for (const item0 of value.timestamps) {
    out.writeI64(item0);
  }
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface DeviceRecordsRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurementsList: ReadonlyArray<ReadonlyArray<string>>;
  readonly valuesList: ReadonlyArray<Uint8Array>;
  readonly timestamps: ReadonlyArray<bigint>;
  readonly isAligned?: boolean;
}

function writeDeviceRecordsRequest(out: ProtocolWriter, value: DeviceRecordsRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurementsList', 15, 3);
  out.writeListBegin(15, value.measurementsList.length);
  for (const item0 of value.measurementsList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('valuesList', 15, 4);
  out.writeListBegin(11, value.valuesList.length);
  for (const item0 of value.valuesList) {
    out.writeBinary(item0);
  }
  out.writeFieldBegin('timestamps', 15, 5);
  out.writeListBegin(10, value.timestamps.length);
  for (const item0 of value.timestamps) {
    out.writeI64(item0);
  }
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface DeviceStringRecordsRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurementsList: ReadonlyArray<ReadonlyArray<string>>;
  readonly valuesList: ReadonlyArray<ReadonlyArray<string>>;
  readonly timestamps: ReadonlyArray<bigint>;
  readonly isAligned?: boolean;
}

function writeDeviceStringRecordsRequest(out: ProtocolWriter, value: DeviceStringRecordsRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurementsList', 15, 3);
  out.writeListBegin(15, value.measurementsList.length);
  for (const item0 of value.measurementsList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('valuesList', 15, 4);
  out.writeListBegin(15, value.valuesList.length);
  for (const item0 of value.valuesList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('timestamps', 15, 5);
  out.writeListBegin(10, value.timestamps.length);
  for (const item0 of value.timestamps) {
    out.writeI64(item0);
  }
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 6);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface TabletRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurements: ReadonlyArray<string>;
  readonly values: Uint8Array;
  readonly timestamps: Uint8Array;
  readonly types: ReadonlyArray<number>;
  readonly size: number;
  readonly isAligned?: boolean;
  readonly writeToTable?: boolean;
  readonly columnCategories?: ReadonlyArray<number>;
}

function writeTabletRequest(out: ProtocolWriter, value: TabletRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurements', 15, 3);
  out.writeListBegin(11, value.measurements.length);
  for (const item0 of value.measurements) {
    out.writeString(item0);
  }
  out.writeFieldBegin('values', 11, 4);
  out.writeBinary(value.values);
  out.writeFieldBegin('timestamps', 11, 5);
  out.writeBinary(value.timestamps);
  out.writeFieldBegin('types', 15, 6);
  out.writeListBegin(8, value.types.length);
  for (const item0 of value.types) {
    out.writeI32(item0);
  }
  out.writeFieldBegin('size', 8, 7);
  out.writeI32(value.size);
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 8);
    out.writeBool(value.isAligned);
  }
  if (value.writeToTable !== undefined) {
    out.writeFieldBegin('writeToTable', 2, 9);
    out.writeBool(value.writeToTable);
  }
  if (value.columnCategories !== undefined) {
    out.writeFieldBegin('columnCategories', 15, 10);
    out.writeListBegin(3, value.columnCategories.length);
    for (const item0 of value.columnCategories) {
      out.writeByte(item0);
    }
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface TabletsRequest {
  readonly sessionId: bigint;
  readonly prefixPaths: ReadonlyArray<string>;
  readonly measurementsList: ReadonlyArray<ReadonlyArray<string>>;
  readonly valuesList: ReadonlyArray<Uint8Array>;
  readonly timestampsList: ReadonlyArray<Uint8Array>;
  readonly typesList: ReadonlyArray<ReadonlyArray<number>>;
  readonly sizeList: ReadonlyArray<number>;
  readonly isAligned?: boolean;
}

function writeTabletsRequest(out: ProtocolWriter, value: TabletsRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPaths', 15, 2);
  out.writeListBegin(11, value.prefixPaths.length);
  for (const item0 of value.prefixPaths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('measurementsList', 15, 3);
  out.writeListBegin(15, value.measurementsList.length);
  for (const item0 of value.measurementsList) {
    out.writeListBegin(11, item0.length);
    for (const item1 of item0) {
      out.writeString(item1);
    }
  }
  out.writeFieldBegin('valuesList', 15, 4);
  out.writeListBegin(11, value.valuesList.length);
  for (const item0 of value.valuesList) {
    out.writeBinary(item0);
  }
  out.writeFieldBegin('timestampsList', 15, 5);
  out.writeListBegin(11, value.timestampsList.length);
  for (const item0 of value.timestampsList) {
    out.writeBinary(item0);
  }
  out.writeFieldBegin('typesList', 15, 6);
  out.writeListBegin(15, value.typesList.length);
  for (const item0 of value.typesList) {
    out.writeListBegin(8, item0.length);
    for (const item1 of item0) {
      out.writeI32(item1);
    }
  }
  out.writeFieldBegin('sizeList', 15, 7);
  out.writeListBegin(8, value.sizeList.length);
  for (const item0 of value.sizeList) {
    out.writeI32(item0);
  }
  if (value.isAligned !== undefined) {
    out.writeFieldBegin('isAligned', 2, 8);
    out.writeBool(value.isAligned);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface DeleteDataRequest {
  readonly sessionId: bigint;
  readonly paths: ReadonlyArray<string>;
  readonly startTime: bigint;
  readonly endTime: bigint;
}

function writeDeleteDataRequest(out: ProtocolWriter, value: DeleteDataRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('paths', 15, 2);
  out.writeListBegin(11, value.paths.length);
  for (const item0 of value.paths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('startTime', 10, 3);
  out.writeI64(value.startTime);
  out.writeFieldBegin('endTime', 10, 4);
  out.writeI64(value.endTime);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface SeriesRequest {
  readonly sessionId: bigint;
  readonly path: string;
  readonly dataType: number;
  readonly encoding: number;
  readonly compressor: number;
  readonly props?: ReadonlyMap<string, string>;
  readonly tags?: ReadonlyMap<string, string>;
  readonly attributes?: ReadonlyMap<string, string>;
  readonly measurementAlias?: string;
}

function writeSeriesRequest(out: ProtocolWriter, value: SeriesRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('path', 11, 2);
  out.writeString(value.path);
  out.writeFieldBegin('dataType', 8, 3);
  out.writeI32(value.dataType);
  out.writeFieldBegin('encoding', 8, 4);
  out.writeI32(value.encoding);
  out.writeFieldBegin('compressor', 8, 5);
  out.writeI32(value.compressor);
  if (value.props !== undefined) {
    out.writeFieldBegin('props', 13, 6);
    out.writeMapBegin(11, 11, value.props.size);
    for (const item0 of value.props) {
      out.writeString(item0[0]);
      out.writeString(item0[1]);
    }
  }
  if (value.tags !== undefined) {
    out.writeFieldBegin('tags', 13, 7);
    out.writeMapBegin(11, 11, value.tags.size);
    for (const item0 of value.tags) {
      out.writeString(item0[0]);
      out.writeString(item0[1]);
    }
  }
  if (value.attributes !== undefined) {
    out.writeFieldBegin('attributes', 13, 8);
    out.writeMapBegin(11, 11, value.attributes.size);
    for (const item0 of value.attributes) {
      out.writeString(item0[0]);
      out.writeString(item0[1]);
    }
  }
  if (value.measurementAlias !== undefined) {
    out.writeFieldBegin('measurementAlias', 11, 9);
    out.writeString(value.measurementAlias);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface MultiSeriesRequest {
  readonly sessionId: bigint;
  readonly paths: ReadonlyArray<string>;
  readonly dataTypes: ReadonlyArray<number>;
  readonly encodings: ReadonlyArray<number>;
  readonly compressors: ReadonlyArray<number>;
  readonly propsList?: ReadonlyArray<ReadonlyMap<string, string>>;
  readonly tagsList?: ReadonlyArray<ReadonlyMap<string, string>>;
  readonly attributesList?: ReadonlyArray<ReadonlyMap<string, string>>;
  readonly measurementAliasList?: ReadonlyArray<string>;
}

function writeMultiSeriesRequest(out: ProtocolWriter, value: MultiSeriesRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('paths', 15, 2);
  out.writeListBegin(11, value.paths.length);
  for (const item0 of value.paths) {
    out.writeString(item0);
  }
  out.writeFieldBegin('dataTypes', 15, 3);
  out.writeListBegin(8, value.dataTypes.length);
  for (const item0 of value.dataTypes) {
    out.writeI32(item0);
  }
  out.writeFieldBegin('encodings', 15, 4);
  out.writeListBegin(8, value.encodings.length);
  for (const item0 of value.encodings) {
    out.writeI32(item0);
  }
  out.writeFieldBegin('compressors', 15, 5);
  out.writeListBegin(8, value.compressors.length);
  for (const item0 of value.compressors) {
    out.writeI32(item0);
  }
  if (value.propsList !== undefined) {
    out.writeFieldBegin('propsList', 15, 6);
    out.writeListBegin(13, value.propsList.length);
    for (const item0 of value.propsList) {
      out.writeMapBegin(11, 11, item0.size);
      for (const item1 of item0) {
        out.writeString(item1[0]);
        out.writeString(item1[1]);
      }
    }
  }
  if (value.tagsList !== undefined) {
    out.writeFieldBegin('tagsList', 15, 7);
    out.writeListBegin(13, value.tagsList.length);
    for (const item0 of value.tagsList) {
      out.writeMapBegin(11, 11, item0.size);
      for (const item1 of item0) {
        out.writeString(item1[0]);
        out.writeString(item1[1]);
      }
    }
  }
  if (value.attributesList !== undefined) {
    out.writeFieldBegin('attributesList', 15, 8);
    out.writeListBegin(13, value.attributesList.length);
    for (const item0 of value.attributesList) {
      out.writeMapBegin(11, 11, item0.size);
      for (const item1 of item0) {
        out.writeString(item1[0]);
        out.writeString(item1[1]);
      }
    }
  }
  if (value.measurementAliasList !== undefined) {
    out.writeFieldBegin('measurementAliasList', 15, 9);
    out.writeListBegin(11, value.measurementAliasList.length);
    for (const item0 of value.measurementAliasList) {
      out.writeString(item0);
    }
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface AlignedSeriesRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly measurements: ReadonlyArray<string>;
  readonly dataTypes: ReadonlyArray<number>;
  readonly encodings: ReadonlyArray<number>;
  readonly compressors: ReadonlyArray<number>;
  readonly measurementAlias?: ReadonlyArray<string>;
  readonly tagsList?: ReadonlyArray<ReadonlyMap<string, string>>;
  readonly attributesList?: ReadonlyArray<ReadonlyMap<string, string>>;
}

function writeAlignedSeriesRequest(out: ProtocolWriter, value: AlignedSeriesRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('measurements', 15, 3);
  out.writeListBegin(11, value.measurements.length);
  for (const item0 of value.measurements) {
    out.writeString(item0);
  }
  out.writeFieldBegin('dataTypes', 15, 4);
  out.writeListBegin(8, value.dataTypes.length);
  for (const item0 of value.dataTypes) {
    out.writeI32(item0);
  }
  out.writeFieldBegin('encodings', 15, 5);
  out.writeListBegin(8, value.encodings.length);
  for (const item0 of value.encodings) {
    out.writeI32(item0);
  }
  out.writeFieldBegin('compressors', 15, 6);
  out.writeListBegin(8, value.compressors.length);
  for (const item0 of value.compressors) {
    out.writeI32(item0);
  }
  if (value.measurementAlias !== undefined) {
    out.writeFieldBegin('measurementAlias', 15, 7);
    out.writeListBegin(11, value.measurementAlias.length);
    for (const item0 of value.measurementAlias) {
      out.writeString(item0);
    }
  }
  if (value.tagsList !== undefined) {
    out.writeFieldBegin('tagsList', 15, 8);
    out.writeListBegin(13, value.tagsList.length);
    for (const item0 of value.tagsList) {
      out.writeMapBegin(11, 11, item0.size);
      for (const item1 of item0) {
        out.writeString(item1[0]);
        out.writeString(item1[1]);
      }
    }
  }
  if (value.attributesList !== undefined) {
    out.writeFieldBegin('attributesList', 15, 9);
    out.writeListBegin(13, value.attributesList.length);
    for (const item0 of value.attributesList) {
      out.writeMapBegin(11, 11, item0.size);
      for (const item1 of item0) {
        out.writeString(item1[0]);
        out.writeString(item1[1]);
      }
    }
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface CreateTemplateRequest {
  readonly sessionId: bigint;
  readonly name: string;
  readonly serializedTemplate: Uint8Array;
}

function writeCreateTemplateRequest(out: ProtocolWriter, value: CreateTemplateRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('name', 11, 2);
  out.writeString(value.name);
  out.writeFieldBegin('serializedTemplate', 11, 3);
  out.writeBinary(value.serializedTemplate);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface SetTemplateRequest {
  readonly sessionId: bigint;
  readonly templateName: string;
  readonly prefixPath: string;
}

function writeSetTemplateRequest(out: ProtocolWriter, value: SetTemplateRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('templateName', 11, 2);
  out.writeString(value.templateName);
  out.writeFieldBegin('prefixPath', 11, 3);
  out.writeString(value.prefixPath);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface UnsetTemplateRequest {
  readonly sessionId: bigint;
  readonly prefixPath: string;
  readonly templateName: string;
}

function writeUnsetTemplateRequest(out: ProtocolWriter, value: UnsetTemplateRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('prefixPath', 11, 2);
  out.writeString(value.prefixPath);
  out.writeFieldBegin('templateName', 11, 3);
  out.writeString(value.templateName);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface DropTemplateRequest {
  readonly sessionId: bigint;
  readonly templateName: string;
}

function writeDropTemplateRequest(out: ProtocolWriter, value: DropTemplateRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('templateName', 11, 2);
  out.writeString(value.templateName);
  out.writeFieldStop();
  out.writeStructEnd();
}

export interface ActivateTemplateRequest {
  readonly sessionId: bigint;
  readonly devicePathList: ReadonlyArray<string>;
}

function writeActivateTemplateRequest(out: ProtocolWriter, value: ActivateTemplateRequest): void {
  out.writeStructBegin();
  out.writeFieldBegin('sessionId', 10, 1);
  out.writeI64(value.sessionId);
  out.writeFieldBegin('devicePathList', 15, 2);
  out.writeListBegin(11, value.devicePathList.length);
  for (const item0 of value.devicePathList) {
    out.writeString(item0);
  }
  out.writeFieldStop();
  out.writeStructEnd();
}

function readLoginReplyResult(input: ProtocolReader): LoginReply {
  let result: LoginReply | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readLoginReply(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readStatusResult(input: ProtocolReader): Status {
  let result: Status | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readStatus(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readI64Result(input: ProtocolReader): bigint {
  let result: bigint | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 10) result = input.readI64();
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readPropertiesReplyResult(input: ProtocolReader): PropertiesReply {
  let result: PropertiesReply | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readPropertiesReply(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readConfigurationReplyResult(input: ProtocolReader): ConfigurationReply {
  let result: ConfigurationReply | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readConfigurationReply(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readStatementReplyResult(input: ProtocolReader): StatementReply {
  let result: StatementReply | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readStatementReply(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

function readFetchReplyResult(input: ProtocolReader): FetchReply {
  let result: FetchReply | undefined;
  input.readStructBegin();
  for (;;) {
    const { fid, ftype } = input.readFieldBegin();
    if (ftype === 0) break;
    else if (fid === 0 && ftype === 12) result = readFetchReply(input);
    else input.skip(ftype);
  }
  input.readStructEnd();
  return required(result, 'the result');
}

export const openSession: Method<LoginRequest, LoginReply> = {
  name: 'openSession',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeLoginRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readLoginReplyResult,
};

export const closeSession: Method<LogoutRequest, Status> = {
  name: 'closeSession',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeLogoutRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const requestStatementId: Method<bigint, bigint> = {
  name: 'requestStatementId',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('sessionId', 10, 1);
    out.writeI64(request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readI64Result,
};

export const getProperties: Method<undefined, PropertiesReply> = {
  name: 'getProperties',
  write(out) {
    out.writeStructBegin();
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readPropertiesReplyResult,
};

export const showConfiguration: Method<number, ConfigurationReply> = {
  name: 'showConfiguration',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('nodeId', 8, 1);
    out.writeI32(request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readConfigurationReplyResult,
};

export const executeStatementV2: Method<StatementRequest, StatementReply> = {
  name: 'executeStatementV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeStatementRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatementReplyResult,
};

export const executeRawDataQueryV2: Method<RawQueryRequest, StatementReply> = {
  name: 'executeRawDataQueryV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeRawQueryRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatementReplyResult,
};

export const executeLastDataQueryV2: Method<LastQueryRequest, StatementReply> = {
  name: 'executeLastDataQueryV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeLastQueryRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatementReplyResult,
};

export const executeFastLastDataQueryForOneDeviceV2: Method<DeviceLastQueryRequest, StatementReply> = {
  name: 'executeFastLastDataQueryForOneDeviceV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDeviceLastQueryRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatementReplyResult,
};

export const executeAggregationQueryV2: Method<AggregationRequest, StatementReply> = {
  name: 'executeAggregationQueryV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeAggregationRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatementReplyResult,
};

export const fetchResultsV2: Method<FetchRequest, FetchReply> = {
  name: 'fetchResultsV2',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeFetchRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readFetchReplyResult,
};

export const closeOperation: Method<CloseQueryRequest, Status> = {
  name: 'closeOperation',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeCloseQueryRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertRecord: Method<RecordRequest, Status> = {
  name: 'insertRecord',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeRecordRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertStringRecord: Method<StringRecordRequest, Status> = {
  name: 'insertStringRecord',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeStringRecordRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertRecords: Method<RecordsRequest, Status> = {
  name: 'insertRecords',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertStringRecords: Method<StringRecordsRequest, Status> = {
  name: 'insertStringRecords',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeStringRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertRecordsOfOneDevice: Method<DeviceRecordsRequest, Status> = {
  name: 'insertRecordsOfOneDevice',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDeviceRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertStringRecordsOfOneDevice: Method<DeviceStringRecordsRequest, Status> = {
  name: 'insertStringRecordsOfOneDevice',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDeviceStringRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertTablet: Method<TabletRequest, Status> = {
  name: 'insertTablet',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeTabletRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const insertTablets: Method<TabletsRequest, Status> = {
  name: 'insertTablets',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeTabletsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const deleteData: Method<DeleteDataRequest, Status> = {
  name: 'deleteData',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDeleteDataRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertRecord: Method<RecordRequest, Status> = {
  name: 'testInsertRecord',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeRecordRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertStringRecord: Method<StringRecordRequest, Status> = {
  name: 'testInsertStringRecord',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeStringRecordRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertRecords: Method<RecordsRequest, Status> = {
  name: 'testInsertRecords',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertStringRecords: Method<StringRecordsRequest, Status> = {
  name: 'testInsertStringRecords',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeStringRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertRecordsOfOneDevice: Method<DeviceRecordsRequest, Status> = {
  name: 'testInsertRecordsOfOneDevice',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDeviceRecordsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertTablet: Method<TabletRequest, Status> = {
  name: 'testInsertTablet',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeTabletRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const testInsertTablets: Method<TabletsRequest, Status> = {
  name: 'testInsertTablets',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeTabletsRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const setStorageGroup: Method<{ readonly sessionId: bigint; readonly storageGroup: string; }, Status> = {
  name: 'setStorageGroup',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('sessionId', 10, 1);
    out.writeI64(request.sessionId);
    out.writeFieldBegin('storageGroup', 11, 2);
    out.writeString(request.storageGroup);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const deleteStorageGroups: Method<{ readonly sessionId: bigint; readonly storageGroup: ReadonlyArray<string>; }, Status> = {
  name: 'deleteStorageGroups',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('sessionId', 10, 1);
    out.writeI64(request.sessionId);
    out.writeFieldBegin('storageGroup', 15, 2);
    out.writeListBegin(11, request.storageGroup.length);
    for (const item0 of request.storageGroup) {
      out.writeString(item0);
    }
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const createTimeseries: Method<SeriesRequest, Status> = {
  name: 'createTimeseries',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeSeriesRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const createMultiTimeseries: Method<MultiSeriesRequest, Status> = {
  name: 'createMultiTimeseries',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeMultiSeriesRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const createAlignedTimeseries: Method<AlignedSeriesRequest, Status> = {
  name: 'createAlignedTimeseries',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeAlignedSeriesRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const deleteTimeseries: Method<{ readonly sessionId: bigint; readonly path: ReadonlyArray<string>; }, Status> = {
  name: 'deleteTimeseries',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('sessionId', 10, 1);
    out.writeI64(request.sessionId);
    out.writeFieldBegin('path', 15, 2);
    out.writeListBegin(11, request.path.length);
    for (const item0 of request.path) {
      out.writeString(item0);
    }
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const createSchemaTemplate: Method<CreateTemplateRequest, Status> = {
  name: 'createSchemaTemplate',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeCreateTemplateRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const setSchemaTemplate: Method<SetTemplateRequest, Status> = {
  name: 'setSchemaTemplate',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeSetTemplateRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const unsetSchemaTemplate: Method<UnsetTemplateRequest, Status> = {
  name: 'unsetSchemaTemplate',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeUnsetTemplateRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const dropSchemaTemplate: Method<DropTemplateRequest, Status> = {
  name: 'dropSchemaTemplate',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeDropTemplateRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};

export const createTimeseriesUsingSchemaTemplate: Method<ActivateTemplateRequest, Status> = {
  name: 'createTimeseriesUsingSchemaTemplate',
  write(out, request) {
    out.writeStructBegin();
    out.writeFieldBegin('req', 12, 1);
    writeActivateTemplateRequest(out, request);
    out.writeFieldStop();
    out.writeStructEnd();
  },
  read: readStatusResult,
};
