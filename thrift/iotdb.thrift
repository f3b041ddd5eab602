// The part of IoTDB's client service that this package calls.
// Method names, field numbers and types are the server's; fields that we never use are left out.
// After a change, run `npm run stubs`.

struct EndPoint {
  1: required string ip
  2: required i32 port
}

struct Status {
  1: required i32 code
  2: optional string message
  3: optional list<Status> subStatus
  4: optional EndPoint redirectNode
  5: optional bool needRetry
}

// Sessions

struct LoginRequest {
  1: required i32 client_protocol
  2: required string zoneId
  3: required string username
  4: optional string password
  5: optional map<string, string> configuration
}

struct LoginReply {
  1: required Status status
  3: optional i64 sessionId
}

struct LogoutRequest {
  1: required i64 sessionId
}

struct PropertiesReply {
  1: required string version
  3: required string timestampPrecision
  5: optional i32 thriftMaxFrameSize
}

struct ConfigurationReply {
  1: required Status status
  2: required string content
}

// Statements and results

struct StatementRequest {
  1: required i64 sessionId
  2: required string statement
  3: required i64 statementId
  4: optional i32 fetchSize
  5: optional i64 timeout
}

struct RawQueryRequest {
  1: required i64 sessionId
  2: required list<string> paths
  3: optional i32 fetchSize
  4: required i64 startTime
  5: required i64 endTime
  6: required i64 statementId
  9: optional i64 timeout
}

struct LastQueryRequest {
  1: required i64 sessionId
  2: required list<string> paths
  3: optional i32 fetchSize
  4: required i64 time
  5: required i64 statementId
  8: optional i64 timeout
}

struct DeviceLastQueryRequest {
  1: required i64 sessionId
  2: required string db
  3: required string deviceId
  4: required list<string> sensors
  5: optional i32 fetchSize
  6: required i64 statementId
  9: optional i64 timeout
  10: optional bool legalPathNodes
}

struct AggregationRequest {
  1: required i64 sessionId
  2: required i64 statementId
  3: required list<string> paths
  4: required list<i32> aggregations
  5: optional i64 startTime
  6: optional i64 endTime
  7: optional i64 interval
  8: optional i64 slidingStep
  9: optional i32 fetchSize
  10: optional i64 timeout
}

struct StatementReply {
  1: required Status status
  2: optional i64 queryId
  3: optional list<string> columns
  5: optional bool ignoreTimeStamp
  6: optional list<string> dataTypeList
  9: optional map<string, i32> columnNameIndexMap
  13: optional list<binary> queryResult
  14: optional bool moreData
  15: optional string database
  17: optional list<i32> columnIndex2TsBlockColumnIndexList
}

struct FetchRequest {
  1: required i64 sessionId
  2: required string statement
  3: required i32 fetchSize
  4: required i64 queryId
  5: required bool isAlign
  6: optional i64 timeout
}

struct FetchReply {
  1: required Status status
  2: required bool hasResultSet
  6: optional list<binary> queryResult
  7: optional bool moreData
}

struct CloseQueryRequest {
  1: required i64 sessionId
  2: optional i64 queryId
  3: optional i64 statementId
}

// Writes

struct RecordRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<string> measurements
  4: required binary values
  5: required i64 timestamp
  6: optional bool isAligned
}

struct StringRecordRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<string> measurements
  4: required list<string> values
  5: required i64 timestamp
  6: optional bool isAligned
}

struct RecordsRequest {
  1: required i64 sessionId
  2: required list<string> prefixPaths
  3: required list<list<string>> measurementsList
  4: required list<binary> valuesList
  5: required list<i64> timestamps
  6: optional bool isAligned
}

struct StringRecordsRequest {
  1: required i64 sessionId
  2: required list<string> prefixPaths
  3: required list<list<string>> measurementsList
  4: required list<list<string>> valuesList
  5: required list<i64> timestamps
  6: optional bool isAligned
}

struct DeviceRecordsRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<list<string>> measurementsList
  4: required list<binary> valuesList
  5: required list<i64> timestamps
  6: optional bool isAligned
}

struct DeviceStringRecordsRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<list<string>> measurementsList
  4: required list<list<string>> valuesList
  5: required list<i64> timestamps
  6: optional bool isAligned
}

struct TabletRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<string> measurements
  4: required binary values
  5: required binary timestamps
  6: required list<i32> types
  7: required i32 size
  8: optional bool isAligned
  9: optional bool writeToTable
  10: optional list<byte> columnCategories
}

struct TabletsRequest {
  1: required i64 sessionId
  2: required list<string> prefixPaths
  3: required list<list<string>> measurementsList
  4: required list<binary> valuesList
  5: required list<binary> timestampsList
  6: required list<list<i32>> typesList
  7: required list<i32> sizeList
  8: optional bool isAligned
}

struct DeleteDataRequest {
  1: required i64 sessionId
  2: required list<string> paths
  3: required i64 startTime
  4: required i64 endTime
}

// Schema

struct SeriesRequest {
  1: required i64 sessionId
  2: required string path
  3: required i32 dataType
  4: required i32 encoding
  5: required i32 compressor
  6: optional map<string, string> props
  7: optional map<string, string> tags
  8: optional map<string, string> attributes
  9: optional string measurementAlias
}

struct MultiSeriesRequest {
  1: required i64 sessionId
  2: required list<string> paths
  3: required list<i32> dataTypes
  4: required list<i32> encodings
  5: required list<i32> compressors
  6: optional list<map<string, string>> propsList
  7: optional list<map<string, string>> tagsList
  8: optional list<map<string, string>> attributesList
  9: optional list<string> measurementAliasList
}

struct AlignedSeriesRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required list<string> measurements
  4: required list<i32> dataTypes
  5: required list<i32> encodings
  6: required list<i32> compressors
  7: optional list<string> measurementAlias
  8: optional list<map<string, string>> tagsList
  9: optional list<map<string, string>> attributesList
}

struct CreateTemplateRequest {
  1: required i64 sessionId
  2: required string name
  3: required binary serializedTemplate
}

struct SetTemplateRequest {
  1: required i64 sessionId
  2: required string templateName
  3: required string prefixPath
}

struct UnsetTemplateRequest {
  1: required i64 sessionId
  2: required string prefixPath
  3: required string templateName
}

struct DropTemplateRequest {
  1: required i64 sessionId
  2: required string templateName
}

struct ActivateTemplateRequest {
  1: required i64 sessionId
  2: required list<string> devicePathList
}

service Client {
  LoginReply openSession(1: LoginRequest req)
  Status closeSession(1: LogoutRequest req)
  i64 requestStatementId(1: i64 sessionId)
  PropertiesReply getProperties()
  ConfigurationReply showConfiguration(1: i32 nodeId)

  StatementReply executeStatementV2(1: StatementRequest req)
  StatementReply executeRawDataQueryV2(1: RawQueryRequest req)
  StatementReply executeLastDataQueryV2(1: LastQueryRequest req)
  StatementReply executeFastLastDataQueryForOneDeviceV2(1: DeviceLastQueryRequest req)
  StatementReply executeAggregationQueryV2(1: AggregationRequest req)
  FetchReply fetchResultsV2(1: FetchRequest req)
  Status closeOperation(1: CloseQueryRequest req)

  Status insertRecord(1: RecordRequest req)
  Status insertStringRecord(1: StringRecordRequest req)
  Status insertRecords(1: RecordsRequest req)
  Status insertStringRecords(1: StringRecordsRequest req)
  Status insertRecordsOfOneDevice(1: DeviceRecordsRequest req)
  Status insertStringRecordsOfOneDevice(1: DeviceStringRecordsRequest req)
  Status insertTablet(1: TabletRequest req)
  Status insertTablets(1: TabletsRequest req)
  Status deleteData(1: DeleteDataRequest req)

  Status testInsertRecord(1: RecordRequest req)
  Status testInsertStringRecord(1: StringRecordRequest req)
  Status testInsertRecords(1: RecordsRequest req)
  Status testInsertStringRecords(1: StringRecordsRequest req)
  Status testInsertRecordsOfOneDevice(1: DeviceRecordsRequest req)
  Status testInsertTablet(1: TabletRequest req)
  Status testInsertTablets(1: TabletsRequest req)

  Status setStorageGroup(1: i64 sessionId, 2: string storageGroup)
  Status deleteStorageGroups(1: i64 sessionId, 2: list<string> storageGroup)
  Status createTimeseries(1: SeriesRequest req)
  Status createMultiTimeseries(1: MultiSeriesRequest req)
  Status createAlignedTimeseries(1: AlignedSeriesRequest req)
  Status deleteTimeseries(1: i64 sessionId, 2: list<string> path)

  Status createSchemaTemplate(1: CreateTemplateRequest req)
  Status setSchemaTemplate(1: SetTemplateRequest req)
  Status unsetSchemaTemplate(1: UnsetTemplateRequest req)
  Status dropSchemaTemplate(1: DropTemplateRequest req)
  Status createTimeseriesUsingSchemaTemplate(1: ActivateTemplateRequest req)
}
