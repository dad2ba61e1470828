import type { Where } from '../../domain/shared/conditions.ts';
import { fieldTerms, type Terms } from '../ui/terms.ts';

/** What the forms call the API's fields. */
export const LABELS = {
  low_threshold: 'Medium from',
  medium_threshold: 'Alerts from',
  high_threshold: 'Critical from',
  alerts_per_day: 'Alerts a day',
  audit_rate: 'Audit rate',
  decay_factor: 'Decay factor',
  max_drift: 'Furthest move',
  max_line: 'Highest alert line',
  min_line: 'Lowest alert line',
  miss_cost: 'Cost of a miss',
  miss_reports: 'Do misses get reported?',
  segment_by: 'Segment name',
  cooldown_by: 'Kept apart for each',
  cooldown_seconds: 'Cooldown, in seconds',
  time_zone: 'Time zone',
  report_rate: 'False alarms reported, %',
  miss_report_rate: 'Misses reported, %',
} as const;

export const TERMS: Terms = [
  [/Report mistakes to \/api\/feedback/, 'Give verdicts under Review'],
  [/Answer audits \(audit_rate\)/, 'Under Learning, set an audit_rate and review the picks'],
  [/PATCH \/api\/calibration\/learning with a/, 'Under Learning, set a'],
  [/or with strategy evidence and/, 'or choose the strategy evidence with'],
  [/in \/api\/calibration\/learning/, 'under Learning'],
  [
    /with PUT \/api\/calibration\/segments\/\{value\}|in \/api\/calibration\/segments/,
    'under Segments',
  ],
  [/GET \/api\/calibration\/segments\?source=manual lists them/, 'Segments lists them'],
  [/with GET \/api\/calibration\/recommendation/, 'under Thresholds'],
  [/PATCH medium_threshold in \/api\/calibration/, 'move it under Thresholds'],
  [/See GET \/api\/monitoring\/drift/, 'See Drift, below'],
  [
    /ask for a recommendation from that day on/,
    'see what Thresholds recommends for the last 7 days',
  ],
  [/DELETE \/api\/calibrations\/\{user_id\}/, 'delete this calibration'],
  [/, or give another line in against/, ''],
  [/or ask for a longer range/, 'or wait for more events'],
  [/([Ss])et learn_segments to false/, '$1top learning for each segment'],
  [/set learn_segments/, 'let each segment learn'],
  [/learn_segments is true/, 'each segment learns'],
  [/post every event, under unreviewed: correct,/, 'send every event,'],
  [
    /, in false alarms \+ miss_cost × misses/,
    '. These are estimates, with a false alarm costing 1',
  ],
  [/which is segment_by/, 'which is the segment_by under Learning'],
  [/(\w)_id (?=")/g, '$1 '],
  [/the targets would/, 'the recommended lines would'],
  [/psi, ks and rates take one/, 'the PSI and the shares need only one'],
  [/give scale: 1/, 'set “Top of the scale” to 1'],
  [/name it in time/, 'choose it as “Times”'],
  [/either mute: true or adjust/, 'an effect'],
  [/only the first adjust applies/, 'only the first rule that moves thresholds applies'],
  [
    /rules\[(\d+)\](?:\.(\w+))?/g,
    (_, place, part) => `${part ? `The ${part} of rule` : 'Rule'} ${Number(place) + 1}`,
  ],
  ...fieldTerms(LABELS),
];

/** What one segment of this name is called: `camera_id` reads "camera". */
export function nounOf(name: string): string {
  return name.replace(/_id$/, '');
}

/** As in "camera porch, label cat or dog". */
export function segmentText(segment: Where = {}): string {
  const parts = Object.entries(segment).map(
    ([name, values]) => `${nounOf(name)} ${[values].flat().join(' or ')}`,
  );
  return parts.join(', ') || 'all events';
}
