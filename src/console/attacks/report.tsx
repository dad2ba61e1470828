import type { ComponentChildren } from 'preact';
import { count } from '../../domain/shared/wording.ts';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { all, useAnswer, usePages } from '../data/load.ts';
import { bound, param } from '../route.ts';
import type { AttackType, Page } from '../types.ts';
import { precise, time, words } from '../ui/format.ts';
import { Button, Select } from '../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { fetchFile, saveFile, Table } from '../ui/table.tsx';
import { Appeal } from './appeal.tsx';
import { type Burst, isSameBurst, useCurrent } from './bursts.ts';
import { entryOf } from './settings.ts';

const PAGE = 10;

/** Each of the user's own `uploads` begins the list afresh. */
export function ReportCard(props: { api: string; types: readonly AttackType[]; uploads: number }) {
  const { api, types, uploads } = props;
  const filter = { api, type: param('type') };
  const query = { ...filter, group: 'burst' };
  // The rows keep their places, so that none slides under a click. What each says is kept current.
  const pages = usePages<Burst>('attack/report', { ...query, limit: PAGE }, uploads);
  const latest = useAnswer<Page<Burst>>(url('attack/report', { ...query, limit: PAGE }));
  const hasNew = latest.data?.items.some(
    (one) => pages.data && !pages.data.some((listed) => isSameBurst(listed, one)),
  );
  const action = useAction();

  const blocklist = () =>
    action.run(async () => {
      const target = url('attack/offenders', { ...filter, format: 'text' });
      return void saveFile('offenders.txt', await fetchFile(target));
    });

  const cell = (show: Show, tellsErrors?: boolean) => (listed: Burst) => (
    <Current {...{ listed, show, tellsErrors }} latest={latest.data?.items ?? []} />
  );
  return (
    <Card
      title="Attacks found"
      note="A row is one client's burst, with the peaks that were counted in it. Each is set against its two thresholds, Tn / Tx: the top of what is normal, and what is extreme."
      tools={
        <>
          <Select
            inline
            label="Type"
            none="any"
            options={types.map(({ type }) => [type, words(type)] as const)}
            {...bound('type')}
          />
          <Button primary={hasNew} onClick={pages.reload}>
            {hasNew ? 'Show new attacks' : 'Refresh'}
          </Button>
          <Button onClick={blocklist}>Download addresses</Button>
        </>
      }
    >
      <Outcome of={action} />
      <Loaded load={all(pages, latest)}>
        {([rows]) =>
          rows.length === 0 ? (
            <p>None so far.</p>
          ) : (
            <Table
              opens
              name="attacks"
              source={url('attack/report', query)}
              more={pages.more}
              rows={rows}
              keyOf={({ id }) => id}
              columns={[
                ['Client', ({ client_id }) => client_id],
                ['Attack', cell(kindOf)],
                ['Peaks', cell((burst) => peaksOf(burst, types))],
                ['When', cell(spanOf)],
                ['', cell((burst) => <Appeal burst={burst} />, true)],
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

type Show = (burst: Burst) => ComponentChildren;

function Current(props: { listed: Burst; latest: Burst[]; show: Show; tellsErrors?: boolean }) {
  const load = useCurrent(props.listed, props.latest);
  return load.error && !props.tellsErrors ? null : <Loaded load={load}>{props.show}</Loaded>;
}

function kindOf({ type, attack_code }: Burst) {
  return (
    <>
      {words(type)}
      <br />
      <small>{attack_code}</small>
    </>
  );
}

function spanOf({ attacks, first_observed_at, last_observed_at }: Burst) {
  return (
    <>
      {time(first_observed_at)}
      <br />
      {attacks > 1 && (
        <small>
          {count(attacks, 'attack')}, until {time(last_observed_at)}
        </small>
      )}
    </>
  );
}

function peaksOf({ type, values, thresholds }: Burst, types: readonly AttackType[]) {
  const variables = types.find((one) => one.type === type)?.variables;
  return Object.entries(values).map(([name, value]) => (
    <div key={name}>
      <small>
        <b>{name}</b> {entryOf(variables, name)?.description}
      </small>
      <br />
      {precise(value)}{' '}
      <small class="whole">
        against {precise(thresholds[name]?.tn)} / {precise(thresholds[name]?.tx)}
      </small>
    </div>
  ));
}
