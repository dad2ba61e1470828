import { fieldTerms, type Terms } from '../ui/terms.ts';

/** What any view may be told about a dataset or a calibrator. */
export const DATASET_TERMS: Terms = [
  [/; GET \/api\/.*/, ''],
  [/^name must be a name of/, 'The name must have'],
  [/^dataset /, 'The dataset '],
  [/^holdout leaves no row in the part (\w+)/, 'The holdout leaves no row to $1 on'],
  [/\bis null\b/g, 'is unknown'],
  [/\bare null\b/g, 'are unknown'],
  ...fieldTerms({ segment_by: 'Segment by' }),
];

const UPLOAD: Terms = [
  [/DELETE it first/, 'delete it first'],
  [/^The body/, 'The file'],
  [/; (send a table, as with curl|curl -d).*/, ''],
  [/^positive /, '“Value that means 1” '],
  [/check positive on the upload/, 'upload it again with another “Value that means 1”'],
  [/name another with label=, or give labelled=false/, 'choose another “Column of outcomes”'],
  [/with label=, or set labelled=false/, 'under “Column of outcomes”'],
  [/set header=false/, 'tick “No header”'],
  [/&missing=/g, '; '],
  [/set missing=/, 'set “Values that mean missing” to '],
  [/missing=/, '“Values that mean missing”'],
  [/set text=/, 'set “Columns to keep as text” to '],
  [/text=|^text(?= names)/, '“Columns to keep as text”'],
  [/decimal=(point or decimal=comma)?/, '“Decimal mark”'],
  [/encoding=|^encoding\b/, '“Encoding”'],
  [/sheet=|^sheet\b/, '“Sheet”'],
];

export const TERMS: Terms = [
  ...UPLOAD,
  [/^thresholds is null, since/, 'There are no thresholds, since'],
  [/; give a calibrator that is, or a scale/, '; fit with another “Method”'],
  [/; if they are probabilities on another scale, give scale/, ''],
  [/^thresholds(?= need|:)/, 'The thresholds'],
  [/^score /, '“Score column” '],
  [/(\d\.\d{4})\d{6,}/g, '$1'],
  [/^method /, 'The method '],
  [/^Before:/, 'Raw scores, in cross-validation:'],
  [/^After:/, 'In cross-validation:'],
  [/brier, log_loss, ece and miscalibration need/, 'The Brier score and log loss need'],
  [/\bauc(,| or) eer\b/, 'AUC'],
  [/\blog_loss\b/g, 'Log loss'],
  [/\bfalse_positive_rate\b/g, 'share of false alarms'],
  [/^max_false_\w+ .*/, '“At most, %” must be above 0 and below 100'],
  [/a base_rate of 0\.5/, '“Positives are rare”'],
  [/get 422/, 'are refused'],
  [/set the strategy to off/, 'switch learning off'],
  [/send them to activate as thresholds/, 'use “Apply thresholds”'],
  [/Set learn_segments to false/, 'Stop learning for each segment, under Segments'],
  ...fieldTerms({
    base_rate: 'Positives are rare',
    miss_cost: 'False alarms that a miss is worth',
  }),
  ...DATASET_TERMS,
];
