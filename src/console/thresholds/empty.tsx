import { useContext } from 'preact/hooks';
import { AccessContext } from '../data/access.ts';
import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import type { Event, Page } from '../types.ts';
import { Empty, Loaded } from '../ui/parts.tsx';

/** The curl call for a calibration's first event. */
export function firstCall(user: string) {
  return {
    path: url('events', { user_id: user }),
    args: `-d '{"risk_score": 61, "camera_id": "porch"}'`,
  };
}

export function useHasEvents(user: string) {
  const load = useAnswer<Page<Event>>(url('events', { user_id: user, limit: 1 }));
  return { ...load, data: load.data && load.data.items.length > 0 };
}

/** For a list or a chart with nothing in it. `otherwise` says why, if the calibration does have events. */
export function NoEvents({ user, otherwise }: { user: string; otherwise: string }) {
  return (
    <Loaded load={useHasEvents(user)}>
      {(hasEvents) =>
        hasEvents ? (
          <p>{otherwise}</p>
        ) : (
          <Empty {...firstCall(user)}>No events yet. Your pipeline sends them like this:</Empty>
        )
      }
    </Loaded>
  );
}

/** For a key that is confined to a prefix, of which there is no calibration yet. */
export function NoCalibration() {
  const [prefix] = useContext(AccessContext).confined_to?.prefixes ?? [];
  return (
    <Empty {...firstCall(`${prefix}first`)}>
      This key reaches no calibration yet. A first event starts one, under any name that begins with
      “{prefix}”:
    </Empty>
  );
}
