import { readLearning } from '../thresholds/scope.ts';
import { useLoad } from '../ui/hooks.ts';
import { Loaded } from '../ui/parts.tsx';
import { AttacksCard } from './attacks.tsx';
import { DriftCard } from './drift.tsx';
import { ThresholdCards } from './thresholds.tsx';

/** What needs attention. Each part loads by itself, so a slow one holds up no other. */
export function OverviewView({ user }: { user: string }) {
  const load = useLoad(() => readLearning(user), []);
  return (
    <Loaded load={load}>
      {(learning) => (
        <>
          <ThresholdCards user={user} learning={learning}>
            <AttacksCard />
          </ThresholdCards>
          <DriftCard user={user} name={learning.segment_by} />
        </>
      )}
    </Loaded>
  );
}
