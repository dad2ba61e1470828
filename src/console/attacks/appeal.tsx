import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { get, send, url } from '../api.ts';
import type { Attack, AttackAdvice, AttackEdit, AttackThresholds } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { words } from '../ui/format.ts';
import { Button, useMay } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Outcome, Tag, Warnings } from '../ui/parts.tsx';

const PASSES = 'Marked. It would pass under the thresholds now in force.';

function raisesOf({ ioc_threshold }: AttackEdit): string {
  const raises = ioc_threshold.map(({ variable, tn, tx, enabled }) =>
    enabled === false
      ? `disable ${variable}`
      : `raise ${variable} to ${[tn && `Tn ${tn}`, tx && `Tx ${tx}`].filter(Boolean).join(' and ')}`,
  );
  return raises.join(', and ');
}

/** From "this was legitimate" to the raise that lets it pass, and back. */
export function Appeal({ attack, onChange }: { attack: Attack; onChange: () => Promise<void> }) {
  const { id, api_name, client_id, type } = attack;
  const [isMarked, setIsMarked] = useState(attack.false_positive);
  const [suggestion, setSuggestion] = useState<AttackEdit | null>(null);
  const action = useAction();
  const isAdmin = useMay('admin');
  const target = url(`attack/report/${id}/false-positive`);
  const put = (edit: AttackEdit) => send('PUT', url('attack/threshold'), edit).then(onChange);

  const mark = () =>
    action.run(async () => {
      const advice = await send<AttackAdvice>('POST', target, { scope: 'client' });
      setIsMarked(true);
      setSuggestion(advice.suggestion);
      return advice.suggestion ? undefined : PASSES;
    });

  /** Asks again first: after another raise, the one on show could be a fall. */
  const raise = (scope: 'client' | 'api') => () =>
    action.run(async () => {
      const {
        suggestion: edit,
        also_clears,
        warnings = [],
      } = await send<AttackAdvice>('POST', target, { scope });
      if (edit && !edit.client_id) {
        const details = (
          <>
            <p>
              This would {raisesOf(edit)}, and let {count(also_clears, 'other reported attack')}{' '}
              pass too.
            </p>
            <Warnings of={warnings.map((warning) => warning.replace(/;.*/, ''))} />
          </>
        );
        if (!(await confirmed('Raise for all clients?', details, 'Raise for all')))
          return undefined;
      }
      if (edit) await put(edit);
      setSuggestion(null);
      return edit
        ? `Raised for ${edit.client_id ?? 'all clients'}. The same traffic now passes.`
        : PASSES;
    });

  const unmark = () =>
    action.run(async () => {
      await send('DELETE', target);
      setIsMarked(false);
      setSuggestion(null);
      const state = await get<AttackThresholds>(
        url('attack/threshold', { api: api_name, client_id }),
      );
      const own = Object.keys(state.threshold.find((one) => one.type === type)?.client ?? {});
      const details = `${client_id} has thresholds of its own for ${words(type)}, which may let the same traffic pass.`;
      if (
        !isAdmin ||
        own.length === 0 ||
        !(await confirmed('Drop its own thresholds too?', details, 'Drop them', 'Keep them'))
      ) {
        return 'The mark is taken back. The thresholds stay as they are.';
      }
      await put({
        api_name,
        client_id,
        mode: 'system',
        ioc_threshold: own.map((variable) => ({ type, variable })),
      });
      return 'The mark is taken back, and its own thresholds are dropped.';
    });

  return (
    <div class="stack">
      <div class="row middle">
        <Button
          needs="write"
          aria-description={`${client_id}, ${type}`}
          onClick={({ detail }) => detail < 2 && (isMarked ? unmark : mark)()}
        >
          {isMarked ? 'Take back' : 'This was legitimate'}
        </Button>
        {isMarked && <Tag tone="ok">legitimate</Tag>}
        {isMarked && !suggestion && !action.done && (
          <Button class="quiet" needs="write" onClick={mark}>
            Raise…
          </Button>
        )}
      </div>
      {suggestion && (
        <div class="callout stack">
          <p aria-live="polite">To let it pass from now on, {raisesOf(suggestion)}.</p>
          <div class="row">
            <Button primary needs="admin" onClick={raise('client')}>
              Raise for this client
            </Button>
            <Button class="quiet" needs="admin" onClick={raise('api')}>
              For all clients…
            </Button>
          </div>
        </div>
      )}
      <Outcome of={action} />
    </div>
  );
}
