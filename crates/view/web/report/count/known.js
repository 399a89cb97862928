/** @file Published results, shown for comparison. No estimate depends on them. */

/** The number of solutions for N = 1, 2, …, 27: OEIS A000170. */
const COUNTS = [
  1n,
  0n,
  0n,
  2n,
  10n,
  4n,
  40n,
  92n,
  352n,
  724n,
  2680n,
  14200n,
  73712n,
  365596n,
  2279184n,
  14772512n,
  95815104n,
  666090624n,
  4968057848n,
  39029188884n,
  314666222712n,
  2691008701644n,
  24233937684440n,
  227514171973736n,
  2207893435808352n,
  22317699616364044n,
  234907967154122528n,
];

/** The n-queens constant less one: Nobel, Agrawal and Boyd; OEIS A359441. */
export const SLOPE = 0.944001;

/** The course report of Michel, Liossatos and Renault (EPFL, 2022): its β*, and its ln counts. */
export const COURSE = {
  betaStar: { scale: 2.6, rate: 0.01, floor: 1.69 },
  lnCounts: new Map([
    [100, 276.3],
    [200, 703.0],
    [400, 1551.5],
    [700, 2003.7],
    [1000, 1252.7],
  ]),
};

/**
 * ln of the exact count, where that is known and above 0.
 * @param {number} n
 */
export function knownLnCount(n) {
  return COUNTS[n - 1] ? Math.log(Number(COUNTS[n - 1])) : null;
}

/**
 * ln N! − 0.944001·N.
 * @param {number} n
 */
export function asymptote(n) {
  return lnFactorial(n) - SLOPE * n;
}

/**
 * The asymptote with a fitted constant, over the sizes where that has been tried.
 * @param {number} n
 */
export function fittedLnCount(n) {
  return n >= 100 && n <= 1000 ? { ln: asymptote(n) + 0.939, error: 0.01 } : null;
}

/**
 * ln of Simkin's (0.143·N)^N.
 * @param {number} n
 */
export function simkin(n) {
  return n * Math.log(0.143 * n);
}

/** @type {(n: number) => number} */
function lnFactorial(n) {
  if (n < 30) return n < 2 ? 0 : Math.log(n) + lnFactorial(n - 1);
  // Stirling's series, whose next term is below 1e-10 from here on.
  return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n) - 1 / (360 * n ** 3);
}
