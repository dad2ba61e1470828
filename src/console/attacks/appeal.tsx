import { useRef, useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { useMay } from '../data/access.ts';
import { useAction, type Write } from '../data/action.ts';
import { exchange, url } from '../data/api.ts';
import { useDraft } from '../data/draft.ts';
import { useLoad } from '../data/load.ts';
import type { AttackAdvice, AttackEdit } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { precise } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { Loaded, Outcome, Tag, Warnings } from '../ui/parts.tsx';
import { useWording } from '../ui/terms.ts';
import type { Burst } from './bursts.ts';
import { type Raise, raisesIn, reversalOf, undoingOf } from './raises.ts';
import { expectSame } from './settings.ts';

/** The API gives thresholds as text, with "na" for none. */
function valuesText({ tn, tx }: { tn?: string | number; tx?: string | number }): string {
  return Object.entries({ Tn: Number(tn), Tx: Number(tx) })
    .flatMap(([name, value]) => (Number.isNaN(value) ? [] : `${name} ${precise(value)}`))
    .join(' and ');
}

function editText({ ioc_threshold }: AttackEdit): string {
  const raises = ioc_threshold.map(({ variable, tn, tx, enabled }) =>
    enabled === false ? `disable ${variable}` : `raise ${variable} to ${valuesText({ tn, tx })}`,
  );
  return raises.join(', and ');
}

function reversalText({ client_id, variable, before }: Raise): string {
  const beneath = client_id ? 'the thresholds of all clients' : 'the system’s thresholds';
  return `For ${client_id ?? 'all clients'}, ${variable} goes back to ${valuesText(before ?? {}) || beneath}.`;
}

/** From "this was legitimate" to the raise that lets the whole burst pass, and back. */
export function Appeal({ burst }: { burst: Burst }) {
  const { id, api_name, client_id, type, false_positive: isMarked } = burst;
  const path = `attack/report/${id}/false-positive`;
  const [isOpen, setIsOpen] = useState(false);
  const [noted = [], setRaises] = useDraft<Raise[]>(`raises ${api_name}`);
  // Another row may add to the list while this one waits for an answer.
  const raises = useRef(noted);
  raises.current = noted;
  const isAdmin = useMay('admin');
  const worded = useWording();

  async function ask(scope: 'client' | 'api', signal?: AbortSignal): Promise<AttackAdvice> {
    const [target, body] = [url(path, { dry_run: true }), { burst: true, scope }];
    return (await exchange<AttackAdvice>('POST', target, body, { signal })).value;
  }
  const isAdvised = isMarked && isOpen;
  const advice = useLoad(isAdvised ? [path] : undefined, (signal) => ask('client', signal));
  const action = useAction([isMarked, advice.data?.suggestion]);

  const mark = () =>
    action.run(
      async (write) => void (await write('POST', url(path), { burst: true, scope: 'client' })),
      () => setIsOpen(true),
    );

  /** Asks again first: after another raise, the one on show could be a fall. */
  async function raise(write: Write, edit: AttackEdit): Promise<string> {
    await expectSame(edit, (await ask(edit.client_id ? 'client' : 'api')).suggestion);
    // Noted first, since the answer may be lost.
    const made = await raisesIn(edit, burst);
    setRaises([...raises.current, ...made]);
    await write('PUT', url('attack/threshold'), edit);
    return `Raised for ${edit.client_id ?? 'all clients'}.`;
  }

  const raiseForAll = () =>
    action.run(async (write) => {
      const { suggestion: edit, also_clears, warnings = [] } = await ask('api');
      if (edit === null) return void (await advice.reload());
      if (edit.client_id) {
        throw new Error(
          'Not done: this client has thresholds of its own, which a raise for all would not reach. Raise for this client, or hand those back first.',
        );
      }
      const details = (
        <div class="stack">
          <p>
            This would {editText(edit)}, and let {count(also_clears, 'other reported attack')} pass
            too.
          </p>
          <Warnings of={warnings.map(worded)} />
        </div>
      );
      const isAgreed = await confirmed('Raise for all clients?', details, 'Raise for all');
      return isAgreed ? raise(write, edit) : undefined;
    });

  /** The mark goes last, so that after a failure the same button finishes the work. */
  const takeBack = () =>
    action.run(async (write) => {
      const plan = await undoingOf(raises.current, burst);
      const details = plan.undone.map(reversalText).join(' ');
      const undoes =
        isAdmin && details !== '' && (await confirmed('Undo the raise too?', details, 'Yes', 'No'));
      if (undoes === undefined) return undefined;
      if (undoes) {
        await expectSame(plan, await undoingOf(raises.current, burst));
        for (const one of plan.undone) await write('PUT', url('attack/threshold'), reversalOf(one));
      }
      if (undoes || details === '') setRaises(plan.kept);
      const { suggestion } = await ask('client');
      await write('DELETE', url(path, { burst: true }));
      setIsOpen(false);
      return [
        undoes
          ? `The mark is taken back, and so is ${plan.isOvertaken ? 'a part of ' : ''}the raise.`
          : 'The mark is taken back, and the thresholds stay as they are.',
        plan.isOvertaken && 'They have been changed again since its raise.',
        suggestion
          ? 'The same traffic is an attack again.'
          : 'The same traffic still passes: see “Thresholds by variable”.',
      ]
        .filter(Boolean)
        .join(' ');
    });

  return (
    <div class="stack">
      <div class="row middle">
        <Button
          needs="write"
          aria-description={`${client_id}, ${type}`}
          onClick={isMarked ? takeBack : mark}
        >
          {isMarked ? 'Take back' : 'This was legitimate'}
        </Button>
        {isMarked && <Tag tone="ok">legitimate</Tag>}
        {isMarked && !isOpen && (
          <Button class="quiet" needs="write" onClick={() => setIsOpen(true)}>
            Raise…
          </Button>
        )}
      </div>
      <Outcome of={action} />
      <div class="outcome" aria-live="polite">
        {isAdvised && (
          <Loaded load={advice} hidesWarnings={Boolean(action.warnings?.length)}>
            {({ suggestion }) =>
              suggestion ? (
                <div class="callout stack">
                  <p>To let it pass from now on, {editText(suggestion)}.</p>
                  <div class="row">
                    <Button
                      primary
                      needs="admin"
                      onClick={() => action.run((write) => raise(write, suggestion))}
                    >
                      Raise for this client
                    </Button>
                    <Button class="quiet" needs="admin" onClick={raiseForAll}>
                      For all clients…
                    </Button>
                  </div>
                </div>
              ) : (
                <p>The whole burst would pass under the thresholds now in force.</p>
              )
            }
          </Loaded>
        )}
      </div>
    </div>
  );
}
