// Daily observations for Seattle and New York, 2012 to 2015, from NOAA Climate Data Online (a public-domain work
// of the U.S. government), as the Vega project prepared them for its package vega-datasets.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Observation } from './observation.js';

export function readObservations(): Observation[] {
  const file = new URL('../data/weather.csv', import.meta.resolve('vega-datasets'));
  return parse<Record<string, string>>(readFileSync(file), { columns: true }).map((day) => ({
    city: day.location,
    time: new Date(day.date),
    temperature: (Number(day.temp_max) + Number(day.temp_min)) / 2,
    precipitation: Number(day.precipitation),
    wind: Number(day.wind),
    weather: day.weather as Observation['weather'],
  }));
}
