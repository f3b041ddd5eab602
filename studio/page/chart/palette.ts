/** A canvas cannot read the style sheet's variables, so the charts' colours are here. */
export interface Palette {
  /** One for each device that a chart may show. */
  series: readonly string[];
  states: readonly string[];
  alarm: string;
  off: string;
  text: string;
  grid: string;
}

const STATES = ['#3aaa97', '#e9b04b', '#8a7fdc', '#5aa7e0', '#93b353', '#c982bc', '#a68463', '#7f93a8'];

export const LIGHT: Palette = {
  series: ['#3b63e0', '#e0701a', '#12926b', '#c93d8b', '#7c4fd6', '#0e93b4', '#a38400', '#5b6577'],
  states: STATES,
  alarm: '#d92c3c',
  off: '#d5dae3',
  text: '#626c7f',
  grid: '#eceef3',
};

export const DARK: Palette = {
  series: ['#7b9bff', '#ffa05c', '#42cfa0', '#f57ab9', '#b293ff', '#4cc9e8', '#e0c341', '#a3adc0'],
  states: STATES,
  alarm: '#ff4d5e',
  off: '#3a4252',
  text: '#939db1',
  grid: '#232936',
};
