import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { linkTo } from '../route.ts';
import { compute } from '../scores/question.ts';
import type { ActivatedPolicy, Policy } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { time } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Outcome, Tag, Warnings } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { useWording } from '../ui/terms.ts';
import { changesText } from './backtest.tsx';
import { dropDraftsOf } from './bands.tsx';
import { bandsOf, gateOf } from './rules.ts';

export function VersionsCard(props: {
  versions: readonly Policy[];
  shown: Policy;
  etag: string | undefined;
}) {
  const { versions, shown, etag } = props;
  const [most, setMost] = useState(10);
  const live = versions.find(({ active }) => active);
  const action = useAction(live?.version);
  const worded = useWording();

  const activate = (policy: Policy) =>
    action.run(async (write) => {
      const { name, version } = policy;
      const path = `policies/${name}/activate`;
      const { recent, warnings = [] } = await compute<ActivatedPolicy>(`${path}?dry_run=true`, {
        version,
      });
      const details = (
        <div class="stack">
          <p>
            Every decision from now on: {bandsOf(policy)}. {gateOf(policy)}.
          </p>
          <p class="muted">
            {live
              ? `Until now, by version ${live.version}: ${bandsOf(live)}. ${gateOf(live)}.`
              : 'No version is live so far.'}{' '}
            Any unsaved edit of this policy ends.
          </p>
          {recent && recent.after.count > 0 && (
            <p>
              Counted on {count(recent.after.count, 'recent decision')}:{' '}
              {changesText(recent.changes, 'decision')}
            </p>
          )}
          <Warnings of={warnings.map(worded)} />
        </div>
      );
      if (!(await confirmed(`Activate version ${version} of ${name}?`, details, 'Activate')))
        return undefined;
      await write('POST', url(path), { version }, { etag });
      dropDraftsOf(policy);
      return `Version ${version} is now live.`;
    });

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
