import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { get, MAX_PAGE, send, url } from '../api.ts';
import type { Attack, AttackAdvice, AttackEdit, Page } from '../types.ts';
import { precise, time, words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome, Table, Tag } from '../ui/parts.tsx';

const PAGE = 10;
const PASSES = 'It would pass under the thresholds now in force.';

export function ReportCard({ api, onChange }: { api: string; onChange: () => Promise<void> }) {
  const [limit, setLimit] = useState(PAGE);
  const load = useLoad(() => get<Page<Attack>>(url('attack/report', { api, limit })), [api, limit]);
  return (
    <Card title="Attacks found" tools={<Button onClick={load.reload}>Refresh</Button>}>
      <Loaded load={load}>
        {({ items, next_cursor }) =>
          items.length === 0 ? (
            <p>None so far.</p>
          ) : (
            <>
              <Table
                opens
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
                  ['Values', valuesOf],
                  ['When', ({ observed_at }) => time(observed_at)],
                  ['', (attack) => <Appeal attack={attack} onChange={onChange} />],
                ]}
              />
              <div>
                {next_cursor && limit < MAX_PAGE && (
                  <Button onClick={() => setLimit(Math.min(4 * limit, MAX_PAGE))}>Show more</Button>
                )}
              </div>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

function valuesOf({ values, thresholds }: Attack) {
  return Object.entries(values).map(([name, value]) => (
    <div key={name}>
      {name} {precise(value)}{' '}
      <small class="whole">
        against {precise(thresholds[name]?.tn)} / {precise(thresholds[name]?.tx)}
      </small>
    </div>
  ));
}

function raisesOf({ ioc_threshold }: AttackEdit): string {
  const raises = ioc_threshold.map(({ variable, tn, tx, enabled }) =>
    enabled === false
      ? `disable ${variable}`
      : `raise ${variable} to ${[tn && `Tn ${tn}`, tx && `Tx ${tx}`].filter(Boolean).join(' and ')}`,
  );
  return raises.join(', and ');
}

/** From "this was legitimate" to the raise that lets it pass. */
function Appeal({ attack, onChange }: { attack: Attack; onChange: () => Promise<void> }) {
  const [advice, setAdvice] = useState<AttackAdvice>();
  const action = useAction();

  async function advise(scope?: 'client'): Promise<AttackAdvice> {
    const target = url(`attack/report/${attack.id}/false-positive`);
    const answer = await send<AttackAdvice>('POST', target, { scope });
    setAdvice(answer);
    return answer;
  }
  const ask = (scope?: 'client') =>
    action.run(async () => ((await advise(scope)).suggestion ? undefined : PASSES));

  /** Asks again first: after another raise, the one on show could be a fall. */
  const apply = ({ client_id }: AttackEdit) =>
    action.run(async () => {
      const latest = await advise(client_id ? 'client' : undefined);
      if (latest.suggestion === null) return PASSES;
      await send('PUT', url('attack/threshold'), latest.suggestion);
      await onChange();
      setAdvice({ ...latest, suggestion: null });
      return 'Raised. The same traffic now passes.';
    });

  const suggestion = advice?.suggestion;
  return (
    <div class="stack">
      <div class="row spread">
        <Button aria-description={`${attack.client_id}, ${attack.type}`} onClick={() => ask()}>
          This was legitimate
        </Button>
        {(advice || attack.false_positive) && <Tag tone="ok">marked</Tag>}
      </div>
      {suggestion && (
        <div class="callout stack">
          <p aria-live="polite">
            To let it pass, {raisesOf(suggestion)}, for{' '}
            {suggestion.client_id ? 'this client alone' : 'all clients'}. That would also clear{' '}
            {count(advice.also_clears, 'other attack')}.
          </p>
          <div class="row">
            <Button primary onClick={() => apply(suggestion)}>
              Apply raise
            </Button>
            {!suggestion.client_id && (
              <Button onClick={() => ask('client')}>Only this client</Button>
            )}
          </div>
        </div>
      )}
      <Outcome of={action} />
    </div>
  );
}
