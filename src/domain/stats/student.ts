import betainc from '@stdlib/math-base-special-betainc';
import { chiSquareTail } from './chi-square.ts';

/** Beyond this, t is as good as normal. */
const MANY_DEGREES = 1e4;

/** The chance that Student's t is further from 0 than `t`: 0.05 for 2.228 with ten degrees. */
export function studentTails(t: number, degrees: number): number {
  if (degrees > MANY_DEGREES) return chiSquareTail(t * t, 1);
  return betainc(degrees / (degrees + t * t), degrees / 2, 0.5);
}
