import { expected } from '../../core/data/data-type.js';
import { durationInNanos } from '../../core/data/duration.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { QueryError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { parseWhere } from '../filter/parse-where.js';
import { checkQueryOptions } from '../input/arguments.js';
import { propertiesOf } from '../input/properties.js';
import { numericOperand } from '../input/transformed.js';
import { approximatePercentile } from './approximate-percentile.js';
import { increase } from './increase.js';
import { integral } from './integral.js';
import { percentile } from './percentile.js';
import { rate } from './rate.js';
import { operandSamples, type SampleSource } from './samples.js';
import type { SeriesAggregate, StepRule } from './series-measure.js';
import { timeIn } from './time-in.js';
import { timeWeightedAvg } from './time-weighted-avg.js';

type SeriesName = 'increase' | 'rate' | 'integral' | 'timeWeightedAvg' | 'timeIn' | 'percentile' | 'median';

/** Checks the arguments of the aggregates that the client computes from series. */
export function seriesFactories(
  model: BoundModel,
): Record<SeriesName, (...given: unknown[]) => SeriesAggregate<unknown>> {
  const properties = propertiesOf(model);
  const nanosPerTick = Number(NANOS_PER_TICK[model.precision]);
  const at = (call: string): string => `${model.definition.name}, ${call}`;
  const samples = (name: unknown, call: string): SampleSource =>
    operandSamples(numericOperand(properties.named(name, call), call));
  const ticks = (duration: unknown, what: string): number => {
    const nanos = durationInNanos(duration);
    if (nanos) return Number(nanos) / nanosPerTick;
    throw new QueryError(`${what} must be milliseconds above 0, or text such as '15m' or '1h'.`);
  };
  const stepRule = (
    call: string,
    options: unknown = {},
    ...others: string[]
  ): Required<StepRule> & { per: unknown } => {
    const { maxGap, method = 'previous', per } = checkQueryOptions(options, ['maxGap', ...others], at(call));
    if (method !== 'previous' && method !== 'linear')
      throw new QueryError(`${at(call)}: method is 'previous' or 'linear'.`);
    return {
      maxGap: maxGap === undefined ? Infinity : ticks(maxGap, `${at(call)}: maxGap`),
      interpolation: method,
      per,
    };
  };
  const quantile = (
    call: string,
    name: unknown,
    fraction: unknown,
    options: unknown = {},
  ): SeriesAggregate<unknown> => {
    const { approximate = false } = checkQueryOptions(options, ['approximate'], at(call));
    if (typeof approximate !== 'boolean')
      throw new QueryError(`${at(call)}: approximate must be true or false.`);
    if (typeof fraction !== 'number')
      throw new QueryError(`${at(call)}: ${expected('a fraction from 0 to 1', fraction)}.`);
    if (!(fraction >= 0 && fraction <= 1))
      throw new QueryError(`${at(call)}: the fraction must be from 0 to 1, such as 0.95.`);
    return (approximate ? approximatePercentile : percentile)(samples(name, call), fraction);
  };

  return {
    increase: (name, options) => increase(samples(name, 'increase'), stepRule('increase', options).maxGap),
    rate: (name, options) =>
      rate(samples(name, 'rate'), stepRule('rate', options).maxGap, 1e9 / nanosPerTick),
    integral(name, options) {
      const { per, ...rule } = stepRule('integral', options, 'method', 'per');
      return integral(samples(name, 'integral'), rule, ticks(per, `${at('integral')}: per`));
    },
    timeWeightedAvg: (name, options) =>
      timeWeightedAvg(samples(name, 'timeWeightedAvg'), stepRule('timeWeightedAvg', options, 'method')),
    timeIn: (where, options) =>
      timeIn(
        parseWhere(model, properties, where, 'timeIn'),
        stepRule('timeIn', options).maxGap,
        1e6 / nanosPerTick,
      ),
    percentile: (name, fraction, options) => quantile('percentile', name, fraction, options),
    median: (name, options) => quantile('median', name, 0.5, options),
  };
}
