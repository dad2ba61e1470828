import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { get, send, url } from '../api.ts';
import { useMay } from '../data/access.ts';
import type { Attack, AttackAdvice, AttackEdit, AttackThresholds } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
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

type Values = AttackThresholds['threshold'][number]['system'];

/** The values that a user has set for an attack's type: for one client, or else for all. */
async function ownOf(
  { api_name: api, type }: Attack,
  client_id: AttackEdit['client_id'],
): Promise<Values> {
  const { threshold } = await get<AttackThresholds>(url('attack/threshold', { api, client_id }));
  return threshold.find((one) => one.type === type)?.[client_id ? 'client' : 'user'] ?? {};
}

/** The edits that put back what was there before one. */
function reversalOf(edit: AttackEdit, before: Values): AttackEdit[] {
  return edit.ioc_threshold.map(({ type, variable }) => {
    const was = Object.hasOwn(before, variable) ? before[variable] : undefined;
    const entry = { type, variable, ...(was && { enabled: true, ...was }) };
    return { ...edit, mode: was ? 'user' : 'system', ioc_threshold: [entry] };
  });
}

/** From "this was legitimate" to the raise that lets it pass, and back. */
export function Appeal({ attack, onChange }: { attack: Attack; onChange: () => Promise<void> }) {
  const { id, api_name, client_id, type } = attack;
  const [isMarked, setIsMarked] = useState(attack.false_positive);
  const [suggestion, setSuggestion] = useState<AttackEdit | null>(null);
  const [reversal, setReversal] = useState<AttackEdit[]>();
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
      if (edit) {
        const back = reversalOf(edit, await ownOf(attack, edit.client_id));
        await put(edit);
        setReversal(back);
      }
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
      const own = Object.keys(await ownOf(attack, client_id)).map((variable) => ({
        type,
        variable,
      }));
      // After a reload it is no longer known what was there before.
      const edits: AttackEdit[] =
        reversal ??
        (own.length > 0 ? [{ api_name, client_id, mode: 'system', ioc_threshold: own }] : []);
      const question = reversal
        ? 'Undo the raise too?'
        : `Drop the thresholds of ${client_id} for ${words(type)} too?`;
      if (
        !isAdmin ||
        edits.length === 0 ||
        !(await confirmed(question, 'Otherwise the same traffic may go on passing.', 'Yes', 'No'))
      ) {
        return 'The mark is taken back. The thresholds stay as they are.';
      }
      for (const edit of edits) await put(edit);
      setReversal(undefined);
      return 'The mark is taken back, and so is the raise.';
    });

  return (
    <div class="stack">
      <div class="row middle">
        <Button
          needs="write"
          aria-description={`${client_id}, ${type}`}
          onClick={isMarked ? unmark : mark}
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
