import { DATASET_TERMS } from '../scores/terms.ts';
import { fieldTerms, type Terms } from '../ui/terms.ts';

export const TERMS: Terms = [
  [/^bands\[\d+\]\.from/, 'A band’s “From”'],
  [/^bands\[\d+\]\.name/, 'A band’s “Name”'],
  [/^rows\[\d+\]: (scores\.)?/, 'In the dataset, '],
  [/psi, ks and rates/, 'the PSI and rates'],
  [/^bands /, 'The bands '],
  [/segments\[\d+\](\.from)?/, 'a segment’s rule'],
  [/^inputs\[0\]\.name/, '“Name of the score”'],
  [/^dataset needs a column (.*), but the dataset has/, 'Choose the column of $1. The dataset has'],
  [/^(max_false_\w+) must be .*/, '$1 must be above 0'],
  [/; per_segment certifies .*/, '; the API can tune each segment on its own'],
  [/\bfalse_(accept|reject)_rate\b/g, 'false $1 rate'],
  [
    /^rates are null where there are no events/,
    'Where a day or a segment had no decisions, it has no rates',
  ],
  [/^No event has/, 'No decision has'],
  [/^segment_by must be a name of/, 'A breakdown takes a name of'],
  [/; narrow from and to/, ''],
  ...fieldTerms({
    max_false_accept_rate: 'False accepts, at most %',
    max_false_reject_rate: 'False rejects, at most %',
    'quality_gate\\.min': 'Least quality',
  }),
  ...DATASET_TERMS,
];
