/** How the server encodes a series on disk. The values are IoTDB's. */
export enum TSEncoding {
  PLAIN = 0,
  DICTIONARY = 1,
  RLE = 2,
  TS_2DIFF = 4,
  GORILLA_V1 = 6,
  GORILLA = 8,
  ZIGZAG = 9,
  CHIMP = 11,
  SPRINTZ = 12,
  RLBE = 13,
}

/** How the server compresses a series on disk. The values are IoTDB's. */
export enum CompressionType {
  UNCOMPRESSED = 0,
  SNAPPY = 1,
  GZIP = 2,
  LZ4 = 7,
  ZSTD = 8,
  LZMA2 = 9,
}

/** An encoding as SQL spells it. */
export type EncodingName = keyof typeof TSEncoding;

/** A compressor as SQL spells it. */
export type CompressorName = keyof typeof CompressionType;

export const DEFAULT_COMPRESSOR: CompressorName = 'LZ4';

export const COMPRESSOR_NAMES = Object.values(CompressionType).filter(
  (entry) => typeof entry === 'string',
) as readonly CompressorName[];
