import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import { bound, param } from '../route.ts';
import type { AttackEdit, AttackThresholds, AttackType } from '../types.ts';
import { precise, time, words } from '../ui/format.ts';
import { Button, Field, Form, Select, Submit } from '../ui/forms.tsx';
import { Card, Loaded, Outcome, Tag } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { entryOf, expectSame, type Pair, readSetting, settingIn } from './settings.ts';

type Values = Omit<AttackEdit['ioc_threshold'][number], 'type' | 'variable'>;

function pairText(pair: Pair | undefined): string {
  const text = (value: string): string => precise(value === 'na' ? null : Number(value));
  return pair ? `${text(pair.tn)}\u00a0/\u00a0${text(pair.tx)}` : '–';
}

/** Time is the traffic's own, so after an old log the next update lies in the past, and waits for more. */
function progressOf({
  training,
  observations,
  next_update,
  last_observed_at,
}: AttackThresholds): string {
  const step = training ? 'Training ends' : 'The next update comes';
  const when =
    next_update === null
      ? `${step} once there has been enough traffic.`
      : Date.parse(next_update) > Date.now()
        ? `${step} no sooner than ${time(next_update)}.`
        : `The traffic so far ends ${time(last_observed_at)}. ${step} with newer traffic.`;
  return training
    ? `In training, with ${count(observations, 'observation')} counted: only thresholds that you set can fire. ${when}`
    : `An attack has one variable above Tx, or all of its type above Tn. ${when}`;
}

/** `shared` is what holds for all clients. */
export function VariablesCard(props: { shared: AttackThresholds; types: readonly AttackType[] }) {
  const { shared, types } = props;
  const client_id = param('client_id');
  const load = useAnswer<AttackThresholds>(
    url('attack/threshold', { api: shared.api_name, client_id }),
  );
  const clients = [...new Set([...shared.clients, ...(client_id ? [client_id] : [])])];
  return (
    <Card
      title="Thresholds by variable"
      note={progressOf(shared)}
      tools={
        clients.length > 0 && (
          <Select inline label="For" none="all clients" options={clients} {...bound('client_id')} />
        )
      }
    >
      <Loaded load={load}>
        {(state) => <Variables key={client_id} state={state} types={types} />}
      </Loaded>
    </Card>
  );
}

function Variables({ state, types }: { state: AttackThresholds; types: readonly AttackType[] }) {
  const { api_name, client_id } = state;
  const rows = state.threshold.flatMap(({ type, variables, system, user }) =>
    variables.map((variable) => ({
      id: `${type} ${variable}`,
      client_id,
      type,
      variable,
      spec: entryOf(types.find((one) => one.type === type)?.variables, variable),
      system: entryOf(system, variable),
      user: entryOf(user, variable),
      own: settingIn(state, { type, variable }),
    })),
  );
  type Row = (typeof rows)[number];
  // The row as it was when its form was opened.
  const [editing, setEditing] = useState<Row>();
  const action = useAction(rows.map(({ own }) => own));

  function put(row: Row, mode: AttackEdit['mode'], values: Values = {}): void {
    const { id, type, variable } = row;
    const seen = mode === 'user' ? editing?.own : row.own;
    const edit = { api_name, client_id, mode, ioc_threshold: [{ type, variable, ...values }] };
    action.run(
      async (write) => {
        const own = await readSetting(api_name, row);
        // Once the user has been told of a change, a second try goes through.
        setEditing((now) => (now?.id === id ? { ...row, own } : now));
        await expectSame(seen, own);
        await write('PUT', url('attack/threshold'), edit);
        return `${words(id)} is in ${mode} mode, for ${client_id ?? 'all clients'} of ${api_name}.`;
      },
      () => setEditing((now) => (now?.id === id ? undefined : now)),
    );
  }

  function controls(row: Row) {
    const isOpen = editing?.id === row.id;
    const isDisabled = row.user?.enabled === false;
    return (
      <div class="stack">
        <div class="row">
          <Button
            needs="admin"
            aria-label={`Edit ${row.id}`}
            aria-expanded={isOpen}
            onClick={() => setEditing(isOpen ? undefined : row)}
          >
            Edit
          </Button>
          {row.own && (
            <Button needs="admin" aria-description={row.id} onClick={() => put(row, 'system')}>
              Hand back
            </Button>
          )}
        </div>
        {isOpen && (
          <Form onSubmit={(values) => put(row, 'user', values)}>
            <Field label="Tn" name="tn" type="number" step="any" placeholder="stays" />
            {row.spec?.has_tx && (
              <Field label="Tx" name="tx" type="number" step="any" placeholder="follows" />
            )}
            <Submit>Set</Submit>
            <Button onClick={() => put(row, 'user', { enabled: isDisabled })}>
              {isDisabled ? 'Enable' : 'Disable'}
            </Button>
          </Form>
        )}
      </div>
    );
  }

  return (
    <>
      <Outcome of={action} />
      <Table
        opens
        name="attack-thresholds"
        rows={rows}
        keyOf={({ id }) => id}
        columns={[
          ['Type', ({ type }) => words(type)],
          [
            'Variable',
            ({ variable, spec }) => (
              <>
                <b>{variable}</b> <small>{spec?.description}</small>
              </>
            ),
          ],
          ['System Tn / Tx', ({ system }) => pairText(system)],
          [
            'User Tn / Tx',
            ({ user }) =>
              user && <Tag tone="user">{user.enabled === false ? 'disabled' : pairText(user)}</Tag>,
          ],
          ['', controls],
        ]}
      />
    </>
  );
}
