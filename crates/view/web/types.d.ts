// The JSON that the Rust side writes. Each type mirrors the struct of the same name.

declare const Plotly: typeof import("plotly.js");

interface Picture {
  problem: "board" | "cube";
  n: number;
  energy: number;
  queens: number;
  attacked_queens: number;
  safe: number[][];
  attacked: number[][];
  fully_marked: boolean;
  attacking_pairs: number;
  price: number;
  rules: string;
  prices: Shading | null;
  pinned: number[][];
  blocked: number[][];
  blocked_cells: number;
}

interface Shading {
  side: number;
  patches: number;
  shades: string;
  lowest: number;
  highest: number;
}

interface Loaded extends Picture {
  boards: number;
  reading: string;
  warnings: string[];
}

interface Sample {
  step: number;
  accepted: number;
  energy: number;
  best_energy: number;
  beta: number | null;
}

interface Frame extends Sample {
  command: string;
  warnings: string[];
  samples: Sample[];
  ending: "solved" | "step-limit" | "impossible" | null;
  picture: Picture;
}

type BySetting<T> = Record<number, T | undefined>;

interface Contents {
  runs: Heading[];
  warnings: string[];
  topics: Topic[];
  results: Results;
}

interface Heading {
  tag: string;
  status: { command: string; name: string | null; jobs: number; done: number };
  version: string;
  settings: [key: string, text: string, differs: boolean][];
}

interface Results {
  detailed: number[];
  summaries: Record<number, SweepSummary>;
  outcomes: BySetting<Outcomes>;
  curves: BySetting<Curves>;
  boards: Board[];
  counts: BySetting<CountSummary>;
  replicas: BySetting<(number | null)[]>;
  ladders: BySetting<Rung[]>;
  thermodynamics: BySetting<Thermodynamics>;
}

type Topic = SweepTopic | CountTopic;

type Names = Record<number, string>;

interface Grid {
  problem: "board" | "cube";
  pins: number;
  blocked: number;
  rules: string[];
  is_ordinary: boolean;
  theorems: string[];
  total: number;
  grid: Record<number, Combination>;
  variants: Names;
  families: Names;
}

interface Combination {
  n: number;
  run: number;
  asked: number | null;
  variant: number;
  family: number | null;
  beta: number | null;
}

interface SweepTopic extends Grid {
  kind: "sweep";
  contests: Contest[];
  laws: PowerLaw[];
}

type Measure = "seconds" | "steps" | "energy";

/** Why each value of a setting may be wrong. */
type Diagnostics = Partial<Record<Measure, string>>;

interface Contest {
  n: number;
  settings: number[];
  total: number;
  unbegun: number;
  standings: Ranking[];
  plateaus: Plateau[];
  diagnostics: Record<number, Diagnostics>;
}

interface Ranking {
  measure: Measure;
  leaders: number[];
  ranks: BySetting<number>;
  contenders: number[];
  tied: number;
}

interface Plateau {
  family: number;
  beta: number;
  is_coldest: boolean;
  resolution: number | null;
}

interface PowerLaw {
  variant: number;
  measure: Measure;
  sizes: [least: number, greatest: number];
  ln_factor: number;
  exponent: number;
  error: number | null;
  warning: string | null;
}

interface SweepSummary {
  n: number;
  problem: "board" | "cube";
  method: string;
  max_steps: number;
  measure: boolean;
  piece: string;
  queens: number;
  attack_cost: number;
  chains: number;
  solved: number;
  impossible: number;
  steps_per_solution: number | null;
  steps_per_solution_error: number | null;
  seconds_per_solution: number | null;
  seconds_per_solution_error: number | null;
  median_steps: number | null;
  best_energy: number | null;
  mean_best_energy: number | null;
  mean_best_energy_error: number | null;
  complete: boolean;
  reason: string | null;
  rungs: number;
  equilibrated_rungs: number;
  equilibrated_beta: number | null;
  rungs_warning: string | null;
}

interface Board extends Picture {
  setting: number;
}

interface Rung {
  beta: number;
  ln_z: number | null;
  ln_z_error: number | null;
  mean_energy: number | null;
  mean_energy_error: number | null;
  heat_capacity: number | null;
  heat_capacity_error: number | null;
  swap_rate: number | null;
  correlation_time: number | null;
  correlation_time_error: number | null;
  equilibrated: boolean;
  warning: string | null;
}

interface Thermodynamics {
  lack: string | null;
  is_per_queen: boolean;
  points: ThermoPoint[];
  peak: number | null;
  density: [energy: number, ...ln_g: Estimate][];
}

type Estimate = [value: number | null, error: number | null];

type Quantity = "ln_z" | "mean_energy" | "heat_capacity" | "entropy";

interface ThermoPoint extends Record<Quantity, Estimate> {
  temperature: number;
  reason: string | null;
}

interface Outcomes {
  accept_rate: number | null;
  solved_by: [steps: number, share: number][];
  best_energies: Binnings;
}

/** One histogram at several widths, the narrowest first. */
type Binnings = Bins[];

interface Bins {
  start: number;
  width: number;
  shares: number[];
}

type Point = [step: number, energy: number, beta: number | null];

interface Curves {
  step: number[];
  mean: number[];
  low: number[];
  high: number[];
  best: Point[];
  worst: Point[];
  visited: Binnings;
}

interface CountTopic extends Grid {
  kind: "count";
  comparisons: Comparison[];
  classrooms: Classroom[];
}

interface Comparison {
  settings: [number, number];
  disagree: boolean;
  doubts: [boolean, boolean];
}

interface Classroom {
  variant: number;
  settings: number[];
  restarts: boolean;
  is_calibrated: boolean;
  points: [n: number, beta: number][];
  curve: Decay | null;
  misses: boolean;
}

interface Decay {
  scale: number;
  rate: number;
  floor: number;
  residual: number;
}

interface CountSummary {
  n: number;
  ln_count: number | null;
  std_error: number | null;
  exact: string | null;
  reliable: boolean;
  reason: string | null;
  replicas: number;
  beta_star_error: number | null;
  complete: boolean;
}
