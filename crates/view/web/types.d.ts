// The JSON that the Rust side writes. Each type mirrors the struct of the same name.

declare const Plotly: typeof import("plotly.js");

interface Picture {
  problem: "board" | "cube";
  n: number;
  energy: number;
  queens: number;
  safe: number[][];
  attacked: number[][];
  fully_marked: boolean;
}

interface Frame {
  command: string;
  step: number;
  accepted: number;
  energy: number;
  best_energy: number;
  beta: number | null;
  ending: "solved" | "step-limit" | "impossible" | null;
  picture: Picture;
}

type BySetting<T> = Record<number, T | undefined>;

interface Contents {
  status: { name: string | null; jobs: number; done: number };
  version: string;
  settings: [key: string, values: string[]][];
  grid: Combination[];
  warnings: string[];
  detailed: number[];
  ladders: BySetting<Rung[]>;
  results: SweepResults | CountResults;
}

interface Combination {
  n: number;
  problem: "board" | "cube";
  method: string;
  pins: number;
  [option: string]: string | number | boolean | null;
}

type Rung = Record<"beta" | "ln_z" | "mean_energy" | "heat_capacity" | "swap_rate", number | null>;

interface SweepResults {
  kind: "sweep";
  summaries: SweepSummary[];
  outcomes: BySetting<Outcomes>;
  curves: BySetting<Curves>;
  boards: Picture[];
}

interface SweepSummary {
  n: number;
  setting: number;
  chains: number;
  solved: number;
  impossible: number;
  mean_steps: number | null;
  steps_std_error: number | null;
  best_energy: number | null;
  mean_best_energy: number | null;
}

interface Outcomes {
  median_steps: number | null;
  accept_rate: number | null;
  solved_by: [steps: number, share: number][];
  best_energies: Bins | null;
}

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
  visited: Bins | null;
}

interface CountResults {
  kind: "count";
  summaries: Record<number, CountSummary>;
  replicas: BySetting<(number | null)[]>;
}

interface CountSummary {
  n: number;
  method: string;
  ln_count: number | null;
  log10_count: number | null;
  std_error: number | null;
  exact: string | null;
  reliable: boolean;
  reason: string | null;
  replicas: number;
  complete: boolean;
  disagrees_with: string[];
}
