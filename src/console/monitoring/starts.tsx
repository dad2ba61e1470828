import { useIsConfined, useUsers } from '../data/access.ts';
import { linkTo } from '../route.ts';
import { firstCall } from '../thresholds/empty.tsx';
import { Card, Curl } from '../ui/parts.tsx';

/** The ways to a first event. A confined key's holder can neither set the service up nor import. */
export function Starts({ user }: { user: string }) {
  const isConfined = useIsConfined();
  const others = (useUsers().data?.length ?? 0) > 1;
  return (
    <>
      <p class="lead">
        No events yet. This page fills by itself once the first ones come.
        {others && ' Other calibrations are in the list above.'}
      </p>
      <div class="grid cards">
        {!isConfined && (
          <Card title="Start with cameras">
            <p>Name Frigate and its MQTT broker in the file .env, and start the service again.</p>
            <pre>{'FRIGATE_MQTT_URL=mqtt://broker:1883\nFRIGATE_URL=http://frigate:5000'}</pre>
            <small>docs/cameras.md goes on from there to alerts on your phone.</small>
          </Card>
        )}
        <Card title="Start with a pipeline">
          <p>Post each score, from 0 to 100. The answer says whether it is an alert.</p>
          <Curl {...firstCall(user)} />
          <small>docs/pipeline.md goes on from there to feedback and learning.</small>
        </Card>
        {!isConfined && (
          <Card title="Start with a file of history">
            <p>
              With past scores and their outcomes, you can see which strategy would have done best,
              and begin from the thresholds that they point to.
            </p>
            <a href={linkTo('learning', { dataset: '' })}>Upload a file</a>
          </Card>
        )}
      </div>
    </>
  );
}
