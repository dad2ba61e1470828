import { useState } from 'preact/hooks';
import { exchange, url } from '../api.ts';
import { linkTo } from '../route.ts';
import type { Policy } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { precise, time, words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Tag } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';

function bandsOf({ bands }: Policy): string {
  return bands
    .map(({ action, from }, i) =>
      i === 0 ? words(action) : `${words(action)} from ${precise(from)}`,
    )
    .join(', ');
}

export function VersionsCard(props: {
  versions: readonly Policy[];
  shown: Policy;
  etag: string | undefined;
  onChange: () => Promise<void>;
}) {
  const { versions, shown, etag } = props;
  const [most, setMost] = useState(10);
  const action = useAction();

  async function activate(policy: Policy): Promise<void> {
    const { name, version } = policy;
    const live = versions.find(({ active }) => active);
    const details = (
      <>
        <p>Every decision from now on: {bandsOf(policy)}.</p>
        <p class="muted">
          {live
            ? `Until now, by version ${live.version}: ${bandsOf(live)}.`
            : 'No version is live so far.'}
        </p>
      </>
    );
    if (!(await confirmed(`Activate version ${version} of ${name}?`, details, 'Activate'))) return;
    action.run(async () => {
      await exchange('POST', url(`policies/${name}/activate`), { version }, { etag }).finally(
        props.onChange,
      );
      return `Version ${version} is now live.`;
    });
  }

  return (
    <Card title="Versions">
      <Table
        name="versions"
        rows={versions.slice(0, most)}
        more={most < versions.length ? () => setMost(4 * most) : undefined}
        keyOf={({ version }) => version}
        columns={[
          [
            'Version',
            ({ name, version }) =>
              version === shown.version ? (
                <b>{version}</b>
              ) : (
                <a
                  href={linkTo('policies', { policy: name, version })}
                  aria-label={`Show version ${version}`}
                >
                  {version}
                </a>
              ),
          ],
          ['Bands', bandsOf],
          [
            'Inputs',
            ({ inputs }) =>
              inputs
                .map(({ name, calibrator }) => (calibrator ? `${name} by ${calibrator}` : name))
                .join(', '),
          ],
          ['By', ({ actor }) => actor],
          ['When', ({ created_at }) => time(created_at)],
          [
            '',
            (one) =>
              one.active ? (
                <Tag tone="ok">live</Tag>
              ) : (
                <Button
                  needs="admin"
                  aria-label={`Activate version ${one.version}`}
                  onClick={() => activate(one)}
                >
                  Activate
                </Button>
              ),
          ],
        ]}
      />
      <Outcome of={action} />
    </Card>
  );
}
