import { sameThresholds, type Thresholds } from '../../domain/thresholds/thresholds.ts';
import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import type { Histogram } from '../types.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Loaded } from '../ui/parts.tsx';
import { Advice } from './advice.tsx';
import { CostCurve } from './cost.tsx';
import { Editor, type Tuned, useLines } from './editor.tsx';
import { NoEvents } from './empty.tsx';
import { ScoreHistogram } from './histogram.tsx';
import { HistoryCard } from './history.tsx';
import { PeriodSelect, period } from './period.tsx';
import { selectionOf } from './scope.ts';

/** One scope's thresholds: the editor, the recommendation and the history. Each loads by itself. */
export function Tuner({ title, ...tuned }: Tuned & { title: string }) {
  const { of, scope } = tuned;
  const { from, text } = period();
  const histogram = useAnswer<Histogram>(url('events/histogram', { ...selectionOf(scope), from }));
  const lines = useLines(tuned);
  function moveTo(targets: Thresholds): void {
    lines.propose(targets);
    document.querySelector('.cut')?.scrollIntoView({ block: 'center' });
  }

  return (
    <>
      <Card
        title={title}
        note="Drag a line, or type its number. From the middle one up, events raise an alert."
        tools={<PeriodSelect />}
      >
        <Loaded load={histogram}>
          {({ points }) => (
            <>
              {points.every(({ events }) => events === 0) && (
                <NoEvents user={of.user} otherwise={`There have been no such events ${text}.`} />
              )}
              <ScoreHistogram
                bars={points}
                isPresumed={of.learning.unreviewed === 'correct'}
                thresholds={lines.shown}
                onChange={lines.propose}
              />
            </>
          )}
        </Loaded>
        <Editor {...tuned} lines={lines} />
      </Card>
      <Card title="Recommendation">
        <Advice of={of} scope={scope}>
          {(recommendation) => (
            <>
              <div>
                <Button
                  aria-disabled={sameThresholds(recommendation.targets, lines.shown)}
                  onClick={() => moveTo(recommendation.targets)}
                >
                  Move the lines there
                </Button>
              </div>
              <CostCurve of={recommendation} line={lines.shown.medium_threshold} />
            </>
          )}
        </Advice>
      </Card>
      <HistoryCard {...tuned} />
    </>
  );
}
