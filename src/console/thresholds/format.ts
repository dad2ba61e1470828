import { cutsOf, type Thresholds } from '../../domain/thresholds/thresholds.ts';

export function cuts(thresholds: Thresholds): string {
  return cutsOf(thresholds).join(' / ');
}
