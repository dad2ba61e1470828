import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { dropDrafts, useDraft } from '../data/draft.ts';
import { ifStillHere, setParams } from '../route.ts';
import type { NewVersion, Policy } from '../types.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Outcome, Tag } from '../ui/parts.tsx';
import { changesOf, type Draft, draftOf, Editor } from './editor.tsx';
import { BandStrip } from './strip.tsx';

const draftsOf = ({ name }: Policy): string => `policy ${name} `;

/** Of all its versions. */
export function dropDraftsOf(policy: Policy): void {
  dropDrafts(draftsOf(policy));
}

export function BandsCard({ policy }: { policy: Policy }) {
  const { name, version, created_at } = policy;
  const [draft, setDraft] = useDraft<Draft>(`${draftsOf(policy)}${version} ${created_at}`);
  const action = useAction([version, policy.active]);
  function edit(): void {
    // So that the page stays with this version if another goes live.
    setParams({ policy: name, version });
    setDraft(draftOf(policy));
  }

  function save(given: Draft): void {
    const here = ifStillHere();
    let made: NewVersion;
    action.run(
      async (write) => {
        const target = url(`policies/${name}`, { activate: false });
        made = await write<NewVersion>('PUT', target, { ...policy, ...changesOf(given) });
        const lacks =
          made.version > version + 1
            ? ` It is made from version ${version}, and has nothing of those between.`
            : '';
        return `Saved as version ${made.version}, which is not live yet.${lacks}`;
      },
      () => {
        setDraft(undefined);
        here(() => setParams({ policy: name, version: made.version }));
      },
    );
  }

  return (
    <Card
      title={`Bands of version ${version}`}
      note={policy.description}
      tools={
        <div class="row middle">
          <Tag tone={policy.active ? 'ok' : 'warning'}>{policy.active ? 'live' : 'not live'}</Tag>
          <Button
            needs="admin"
            aria-expanded={draft !== undefined}
            onClick={() => (draft ? setDraft(undefined) : edit())}
          >
            {draft ? 'Discard changes' : 'Edit bands and gate'}
          </Button>
        </div>
      }
    >
      <BandStrip policy={policy} />
      {draft && <Editor draft={draft} onChange={setDraft} onSubmit={() => save(draft)} />}
      <Outcome of={action} />
    </Card>
  );
}
