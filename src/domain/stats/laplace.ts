export interface Peak {
  readonly at: number;
  /** ln ∫ exp(f), less the constant ½ ln 2π. */
  readonly logMass: number;
}

const STEP = 0.04;
const LONGEST_MOVE = 0.6;
const MAX_ROUNDS = 8;

/**
 * Laplace's approximation: climbs a log density by Newton's method, and takes it for a Gaussian
 * there, no wider than `widest`. For −2(x − 1)² the peak is at 1, and `logMass` is ln ½.
 */
export function laplace(logDensity: (at: number) => number, start: number, widest: number): Peak {
  for (let at = start, round = 1; ; round++) {
    const [left, middle, right] = [logDensity(at - STEP), logDensity(at), logDensity(at + STEP)];
    const gradient = (right - left) / (2 * STEP);
    const curvature = Math.max((2 * middle - left - right) / STEP ** 2, widest ** -2);
    const move = Math.sign(gradient) * Math.min(Math.abs(gradient) / curvature, LONGEST_MOVE);
    at += move;
    const isThere = gradient * move < 0.5;
    if (isThere || round === MAX_ROUNDS) {
      const gain = isThere ? (gradient * move) / 2 : 0;
      return { at, logMass: middle + gain - Math.log(curvature) / 2 };
    }
  }
}
