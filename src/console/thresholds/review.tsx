import { useState } from 'preact/hooks';
import { sameThresholds } from '../../domain/thresholds/thresholds.ts';
import { list, MAX_PAGE, send, url } from '../api.ts';
import type { Event, Feedback } from '../types.ts';
import { number, pairs, time, words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded, Outcome, Table, Tag } from '../ui/parts.tsx';
import { cuts } from './format.ts';

const PAGE = 20;

export function ReviewView({ user }: { user: string }) {
  const [limit, setLimit] = useState(PAGE);
  const load = useLoad(async () => {
    const [picks, recent] = await Promise.all([
      list<Event>('events', { user_id: user, review: true, has_feedback: false, limit: limit / 4 }),
      list<Event>('events', { user_id: user, limit }),
    ]);
    const others = recent.filter((one) => !picks.some(({ event_id }) => event_id === one.event_id));
    return { events: [...picks, ...others], hasMore: recent.length === limit && limit < MAX_PAGE };
  }, [user, limit]);

  return (
    <Card
      title="Recent events"
      note="Audit picks come first: quiet events drawn at random, which show what is being missed."
      tools={<Button onClick={load.reload}>Refresh</Button>}
    >
      <Loaded load={load}>
        {({ events, hasMore }) =>
          events.length === 0 ? (
            <Empty
              path={url('events', { user_id: user })}
              args={`-d '{"event_id": 1, "risk_score": 61}'`}
            >
              No events yet. Send one:
            </Empty>
          ) : (
            <>
              <Events user={user} events={events} />
              <div>
                {hasMore && <Button onClick={() => setLimit(limit + PAGE)}>Show more</Button>}
              </div>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

function Events({ user, events }: { user: string; events: readonly Event[] }) {
  return (
    <Table
      opens
      rows={events}
      keyOf={({ event_id, feedback }) => `${feedback?.id} ${event_id}`}
      columns={[
        [
          'Event',
          ({ event_id, review }) => (
            <>
              {event_id} {review && <Tag tone="user">audit</Tag>}
            </>
          ),
        ],
        [
          'Score',
          ({ risk_score, risk_level }) => (
            <>
              {number(risk_score)} <Tag tone={risk_level}>{risk_level}</Tag>
            </>
          ),
        ],
        ['Segment', ({ segment }) => pairs(segment)],
        ['When', ({ occurred_at }) => time(occurred_at)],
        ['', (event) => <Verdict user={user} event={event} />],
      ]}
    />
  );
}

/** The row stays where it is after a click. The first button becomes Withdraw, so it ignores a double click. */
function Verdict({ user, event }: { user: string; event: Event }) {
  const { event_id, alert } = event;
  const [feedback, setFeedback] = useState(event.feedback);
  const action = useAction();
  const query = { user_id: user };
  const about = `Event ${event_id}`;

  const give = (feedback_type: string) => () =>
    action.run(async () => {
      setFeedback(
        await send<Feedback>('POST', url('feedback', query), { event_id, feedback_type }),
      );
      return 'Stored.';
    });
  const withdraw = () =>
    action.run(async () => {
      await send('DELETE', url(`feedback/event/${encodeURIComponent(event_id)}`, query));
      setFeedback(null);
      return 'Withdrawn. A move that it made stays.';
    });

  return (
    <>
      <div class="row">
        <Button
          aria-description={about}
          onClick={({ detail }) => detail < 2 && (feedback ? withdraw : give('correct'))()}
        >
          {feedback ? 'Withdraw' : 'Correct'}
        </Button>
        {!feedback && (
          <Button
            aria-description={about}
            onClick={give(alert ? 'false_positive' : 'missed_detection')}
          >
            {alert ? 'False positive' : 'Missed threat'}
          </Button>
        )}
      </div>
      <Outcome of={action}>{feedback && <Move feedback={feedback} />}</Outcome>
    </>
  );
}

function Move({ feedback: { feedback_type, adjustment, notes } }: { feedback: Feedback }) {
  const { before, after, reason } = adjustment;
  return (
    <>
      <b>{words(feedback_type)}</b>
      <br />
      {sameThresholds(before, after)
        ? `stays at ${cuts(after)}`
        : `${cuts(before)} → ${cuts(after)}`}
      <br />
      <small>{reason}</small> {notes && <q>{notes}</q>}
    </>
  );
}
