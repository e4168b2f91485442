/** Studies are in mm, N, MPa and kg/m3; other units exist only in what is shown and typed. */

type Unit = readonly [symbol: string, inStudyUnits: number];

const INCH = 25.4;
const POUND = 0.45359237;
const POUND_FORCE = POUND * 9.80665;
const same = (unit: Unit): Record<'mm' | 'inch', Unit> => ({ mm: unit, inch: unit });

const UNITS = {
  length: { mm: ['mm', 1], inch: ['in', INCH] },
  area: { mm: ['mm²', 1], inch: ['in²', INCH ** 2] },
  volume: { mm: ['cm³', 1000], inch: ['in³', INCH ** 3] },
  force: { mm: ['N', 1], inch: ['lbf', POUND_FORCE] },
  moment: { mm: ['N·m', 1000], inch: ['lbf·in', POUND_FORCE * INCH] },
  compliance: { mm: ['N·mm', 1], inch: ['lbf·in', POUND_FORCE * INCH] },
  stress: { mm: ['MPa', 1], inch: ['psi', POUND_FORCE / INCH ** 2] },
  modulus: { mm: ['GPa', 1000], inch: ['ksi', (1000 * POUND_FORCE) / INCH ** 2] },
  mass: { mm: ['g', 0.001], inch: ['lb', POUND] },
  density: { mm: ['kg/m³', 1], inch: ['lb/in³', POUND / (INCH / 1000) ** 3] },
  acceleration: { mm: ['m/s²', 1000], inch: ['in/s²', INCH] },
  power: same(['W', 1]),
  conductivity: same(['W/m·K', 1]),
  angle: same(['°', 1]),
  frequency: same(['Hz', 1]),
  time: same(['s', 1]),
  milliseconds: same(['ms', 0.001]),
  percent: same(['%', 0.01]),
  number: same(['', 1]),
} satisfies Record<string, Record<'mm' | 'inch', Unit>>;

export type Quantity = keyof typeof UNITS;

export interface Units {
  symbol(quantity: Quantity): string;
  /** From the study's units to the shown ones. */
  show(value: number, quantity: Quantity): number;
  /** From the shown units to the study's. */
  store(shown: number, quantity: Quantity): number;
  /** A value in the study's units as text with its unit; a dash for none. */
  format(value: number | undefined, quantity: Quantity, digits?: number): string;
}

/** To `digits` significant digits, but whole numbers are never rounded to tens. */
export function formatNumber(value: number, digits: number = 3): string {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9))
    return value.toExponential(digits - 1).replace(/\.?0*e/, 'e');
  const options =
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value + 0).toLocaleString('en-US', options);
}

export function unitsOf(system: 'mm' | 'inch'): Units {
  return {
    symbol: (quantity) => UNITS[quantity][system][0],
    show: (value, quantity) => value / UNITS[quantity][system][1],
    store: (shown, quantity) => tidy(shown * UNITS[quantity][system][1]),
    format(value, quantity, digits) {
      if (value === undefined) return '–';
      const heavy = quantity === 'mass' && system === 'mm' && value >= 1;
      const [symbol, factor] = heavy ? ['kg', 1] : UNITS[quantity][system];
      const gap = ['', '°', '%'].includes(symbol) ? '' : '\u00a0';
      return `${formatNumber(value / factor, digits)}${gap}${symbol}`;
    },
  };
}

/** Drops the rounding noise of conversions and matrix products, so that study files stay legible. */
export const tidy = (value: number): number => Number(value.toPrecision(12)) + 0;

/** Reads `12.5`, `12,5`, `1,200`, `2e3` or `3/8`; undefined for anything else. */
export function parseNumber(text: string): number | undefined {
  let plain = text.replace(/\s/g, '').replace('−', '-');
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain);
  plain = grouped ? plain.replaceAll(',', '') : plain.replace(',', '.');
  const terms = plain.split('/');
  const decimal = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
  if (terms.length > 2 || /\d\s+\d+\s*\//.test(text)) return undefined;
  if (!terms.every((term) => decimal.test(term))) return undefined;
  const value = Number(terms[0]) / Number(terms[1] ?? 1);
  return Number.isFinite(value) ? value : undefined;
}

/** Units that may be typed besides the shown ones, in the study's units. */
const TYPED_UNITS: Partial<Record<Quantity, Record<string, number>>> = {
  length: { µm: 1e-3, um: 1e-3, cm: 10, m: 1000, '"': INCH, ft: 12 * INCH },
  force: { kN: 1000, kgf: 9.80665, lb: POUND_FORCE },
  moment: { Nmm: 1, kNm: 1e6, lbfft: 12 * POUND_FORCE * INCH },
  stress: { Pa: 1e-6, kPa: 1e-3, bar: 0.1, GPa: 1000, ksi: UNITS.modulus.inch[1] },
  modulus: { MPa: 1, psi: UNITS.stress.inch[1] },
  mass: { kg: 1, oz: POUND / 16 },
  acceleration: { g: 9806.65 },
  angle: { deg: 1, rad: 180 / Math.PI },
  frequency: { kHz: 1000, rpm: 1 / 60 },
  time: { ms: 1e-3 },
};

/** Reads a product such as `20*9.81`, with any unit of the quantity, into the study's units. */
export function parseQuantity(text: string, quantity: Quantity, units: Units): number | undefined {
  const [, product, suffix] = /^(.*\d\.?)(\D*)$/.exec(text) ?? [];
  if (product === undefined) return undefined;
  const bare = (symbol: string): string => symbol.replace(/[\s·]/g, '');
  const known = [...Object.values(UNITS[quantity]), ...Object.entries(TYPED_UNITS[quantity] ?? {})];
  const unit = known.find(([symbol]) => bare(symbol) === bare(suffix));
  const value = product.split('*').reduce((all, term) => all * (parseNumber(term) ?? NaN), 1);
  if (!Number.isFinite(value)) return undefined;
  return bare(suffix) === '' ? units.store(value, quantity) : unit && tidy(value * unit[1]);
}

/** The largest of 1, 2 or 5 times a power of ten that does not exceed `value`. */
export function niceStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value) + 1e-9);
  const lead = value / power + 1e-9;
  return tidy(power * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1));
}

export const snapTo = (value: number, step: number): number =>
  step > 0 ? tidy(Math.round(value / step) * step) : value;

/** Round values between the ends of a scale, clear of the ends' own labels. */
export function innerTicks(from: number, to: number): number[] {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  if (!(high > low)) return [];
  const step = niceStep((high - low) / 3);
  const clear = 0.1 * (high - low);
  const [first, last] = [Math.ceil((low + clear) / step), Math.floor((high - clear) / step)];
  return Array.from({ length: last - first + 1 }, (_, n) => tidy((first + n) * step));
}

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const plural = (count: number, noun: string, nouns: string = `${noun}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
