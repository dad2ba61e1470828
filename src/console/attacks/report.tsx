import { useState } from 'preact/hooks';
import { url } from '../api.ts';
import { useChanges } from '../live.ts';
import { bound, param } from '../route.ts';
import type { Attack, AttackType } from '../types.ts';
import { precise, time, words } from '../ui/format.ts';
import { Button, Select } from '../ui/forms.tsx';
import { useAction, usePages } from '../ui/hooks.ts';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { fetchFile, saveFile, Table } from '../ui/table.tsx';
import { Appeal } from './appeal.tsx';

const PAGE = 10;

export function ReportCard({
  api,
  types,
  onChange,
}: {
  api: string;
  types: readonly AttackType[];
  onChange: () => Promise<void>;
}) {
  const filter = { api, type: param('type') };
  const pages = usePages<Attack>('attack/report', { ...filter, limit: PAGE });
  // New rows wait to be asked for, so that none slides under a click.
  const [isStale, setIsStale] = useState(false);
  useChanges(['attack.detected'], () => setIsStale(true));
  const action = useAction();

  const blocklist = () =>
    action.run(
      async () =>
        void saveFile(
          'offenders.txt',
          await fetchFile(url('attack/offenders', { ...filter, format: 'text' })),
        ),
    );

  return (
    <Card
      title="Attacks found"
      tools={
        <>
          <Select
            inline
            label="Type"
            none="any"
            options={types.map(({ type }) => [type, words(type)] as const)}
            {...bound('type')}
          />
          <Button primary={isStale} onClick={() => pages.reload().then(() => setIsStale(false))}>
            Refresh
          </Button>
          <Button onClick={blocklist}>Download addresses</Button>
        </>
      }
    >
      <Outcome of={action} />
      <Loaded load={pages}>
        {({ items }) =>
          items.length === 0 ? (
            <p>None so far.</p>
          ) : (
            <Table
              opens
              name="attacks"
              source={url('attack/report', filter)}
              more={pages.more}
              rows={items}
              keyOf={({ id }) => id}
              columns={[
                ['Client', ({ client_id }) => client_id],
                [
                  'Attack',
                  ({ type, attack_code }) => (
                    <>
                      {words(type)}
                      <br />
                      <small>{attack_code}</small>
                    </>
                  ),
                ],
                [
                  'Values',
                  (attack) =>
                    valuesOf(
                      attack,
                      types.find(({ type }) => type === attack.type),
                    ),
                ],
                ['When', ({ observed_at }) => time(observed_at)],
                [
                  '',
                  (attack) => (
                    <Appeal key={attack.false_positive} attack={attack} onChange={onChange} />
                  ),
                ],
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function valuesOf({ values, thresholds }: Attack, type: AttackType | undefined) {
  return Object.entries(values).map(([name, value]) => (
    <div key={name}>
      <small>
        <b>{name}</b> {type?.variables[name]?.description}
      </small>
      <br />
      {precise(value)}{' '}
      <small class="whole">
        against {precise(thresholds[name]?.tn)} / {precise(thresholds[name]?.tx)}
      </small>
    </div>
  ));
}
