import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { send, url } from '../api.ts';
import type { AttackEdit, AttackThresholds, AttackType } from '../types.ts';
import { precise, time, words } from '../ui/format.ts';
import { Button, Field, Form, Select, Submit } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Tag } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';

interface Props {
  readonly state: AttackThresholds;
  readonly types: readonly AttackType[];
  readonly onClient: (client: string) => void;
  readonly onChange: () => Promise<void>;
}

type Pair = AttackThresholds['threshold'][number]['system'][string];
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
    ? `In training, with ${count(observations, 'observation')}: only thresholds that you set can fire. ${when}`
    : `An attack has one variable above Tx, or all of its type above Tn. ${when}`;
}

export function VariablesCard({ state, types, onClient, onChange }: Props) {
  const { api_name, client_id } = state;
  const [editing, setEditing] = useState<string>();
  const action = useAction();

  const rows = state.threshold.flatMap(({ type, variables, ...values }) =>
    variables.map((variable) => {
      const own = <T,>(table: Record<string, T> = {}) =>
        Object.hasOwn(table, variable) ? table[variable] : undefined;
      return {
        id: `${type} ${variable}`,
        type,
        variable,
        spec: own(types.find((one) => one.type === type)?.variables),
        system: own(values.system),
        user: own(values.user),
        isOwn: own(client_id ? values.client : values.user) !== undefined,
      };
    }),
  );
  type Row = (typeof rows)[number];

  const put = ({ id, type, variable }: Row, mode: AttackEdit['mode'], values: Values = {}) =>
    action.run(async () => {
      const edit: AttackEdit = {
        api_name,
        client_id,
        mode,
        ioc_threshold: [{ type, variable, ...values }],
      };
      await send('PUT', url('attack/threshold'), edit);
      await onChange();
      setEditing(undefined);
      return `${words(id)} is in ${mode} mode, for ${client_id ?? 'all clients'} of ${api_name}.`;
    });

  function controls(row: Row) {
    const isDisabled = row.user?.enabled === false;
    return (
      <div class="stack">
        <div class="row">
          <Button
            needs="admin"
            aria-label={`Edit ${row.id}`}
            aria-expanded={editing === row.id}
            onClick={() => setEditing(editing === row.id ? undefined : row.id)}
          >
            Edit
          </Button>
          {row.isOwn && (
            <Button needs="admin" aria-description={row.id} onClick={() => put(row, 'system')}>
              Hand back
            </Button>
          )}
        </div>
        {editing === row.id && (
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
    <Card
      title="Thresholds by variable"
      note={progressOf(state)}
      tools={
        (state.clients.length > 0 || client_id) && (
          <Select
            inline
            label="For"
            none="all clients"
            options={[...new Set([...state.clients, ...(client_id ? [client_id] : [])])]}
            value={client_id ?? ''}
            onChange={onClient}
          />
        )
      }
    >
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
    </Card>
  );
}
