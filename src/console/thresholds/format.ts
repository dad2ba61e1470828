import { cutsOf, type Thresholds } from '../../domain/thresholds/thresholds.ts';

export function cuts(thresholds: Thresholds): string {
  return cutsOf(thresholds).join(' / ');
}

/** What one segment of this name is called: `camera_id` reads "camera". */
export function nounOf(name: string): string {
  return name.replace(/_id$/, '');
}
