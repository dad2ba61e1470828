import { useIsConfined } from '../data/access.ts';
import { useHasEvents } from '../thresholds/empty.tsx';
import type { Opened } from '../thresholds/scope.ts';
import { Loaded } from '../ui/parts.tsx';
import { AlertsCard } from './alerts.tsx';
import { DriftCard } from './drift.tsx';
import { Elsewhere } from './elsewhere.tsx';
import { HealthCard } from './health.tsx';
import { ImpactCard } from './impact.tsx';
import { Starts } from './starts.tsx';
import { LineCard, NoisiestCard } from './thresholds.tsx';

/** What needs attention, and how it is going. Each card loads by itself, so a slow one holds up no other. */
export function OverviewView({ of }: { of: Opened }) {
  const [hasEvents, isConfined] = [useHasEvents(of.user), useIsConfined()];
  return (
    <>
      <Loaded load={hasEvents}>
        {(isStarted) => (
          <>
            <HealthCard of={of} isStarted={isStarted} />
            {isStarted ? (
              <>
                <ImpactCard of={of} />
                <div class="grid cards">
                  <LineCard of={of} />
                  <NoisiestCard of={of} />
                </div>
                <AlertsCard of={of} />
                <DriftCard of={of} />
              </>
            ) : (
              <Starts user={of.user} />
            )}
          </>
        )}
      </Loaded>
      {!isConfined && <Elsewhere />}
    </>
  );
}
