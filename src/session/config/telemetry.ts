/** Attributes of a span or of a measurement. */
export type TelemetryAttributes = Record<string, string | number | boolean | undefined>;

/** The part of OpenTelemetry's `Span` that is used. */
export interface TelemetrySpan {
  setAttributes(attributes: TelemetryAttributes): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

/** The part of OpenTelemetry's `Tracer` that is used. */
export interface TelemetryTracer {
  startSpan(name: string, options?: { kind?: number; attributes?: TelemetryAttributes }): TelemetrySpan;
}

/** What describes an instrument. */
export interface TelemetryInstrumentOptions {
  description?: string;
  unit?: string;
  advice?: { explicitBucketBoundaries?: number[] };
}

/** Reports an observable instrument's present values when they are collected. */
export type TelemetryCallback = (result: {
  observe(value: number, attributes?: TelemetryAttributes): void;
}) => void;

/** The part of OpenTelemetry's `Observable` that is used. */
export interface TelemetryObservable {
  addCallback(callback: TelemetryCallback): void;
  removeCallback(callback: TelemetryCallback): void;
}

/** The part of OpenTelemetry's `Meter` that is used. */
export interface TelemetryMeter {
  createHistogram(
    name: string,
    options?: TelemetryInstrumentOptions,
  ): { record(value: number, attributes?: TelemetryAttributes): void };
  createCounter(
    name: string,
    options?: TelemetryInstrumentOptions,
  ): { add(value: number, attributes?: TelemetryAttributes): void };
  createObservableCounter(name: string, options?: TelemetryInstrumentOptions): TelemetryObservable;
  createObservableUpDownCounter(name: string, options?: TelemetryInstrumentOptions): TelemetryObservable;
}

/** Where spans and metrics go. OpenTelemetry's objects fit as they are; its packages are never imported. */
export interface Telemetry {
  /** Such as `trace.getTracer('iotdb-orm')`. Costs one span a call. */
  readonly tracer?: TelemetryTracer;
  /** Such as `metrics.getMeter('iotdb-orm')`. Costs two histogram records a call. */
  readonly meter?: TelemetryMeter;
}
