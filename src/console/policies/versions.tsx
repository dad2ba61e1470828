import { useState } from 'preact/hooks';
import { send, url } from '../api.ts';
import type { Policy } from '../types.ts';
import { pairs, precise, time, words } from '../ui/format.ts';
import { Button, Select } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Table, Tag, Warnings } from '../ui/parts.tsx';

export function VersionsCard(props: {
  versions: readonly Policy[];
  current: Policy;
  onChange: () => Promise<void>;
}) {
  const { versions, current } = props;
  const [wanted, setWanted] = useState('');
  const shown = versions.find(({ version }) => String(version) === wanted) ?? current;
  const action = useAction();

  const activate = ({ name, version }: Policy) =>
    action.run(async () => {
      await send('POST', url(`policies/${name}/activate`), { version });
      await props.onChange();
      return `Version ${version} is now active.`;
    });

  return (
    <Card
      title="Bands and versions"
      note={shown.description}
      tools={
        <Select
          inline
          label="Bands of version"
          options={versions.map(({ version }) => version)}
          value={shown.version}
          onChange={setWanted}
        />
      }
    >
      <Bands policy={shown} />
      <Warnings of={rulesOf(shown)} />
      <Outcome of={action} />
      <Table
        rows={versions}
        keyOf={({ version }) => version}
        columns={[
          ['Version', ({ version }) => version],
          [
            'Cuts',
            ({ bands }) =>
              bands
                .slice(1)
                .map(({ from }) => precise(from))
                .join(' / '),
          ],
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
                <Tag tone="ok">active</Tag>
              ) : (
                <Button
                  aria-label={`Activate version ${one.version}`}
                  onClick={() => activate(one)}
                >
                  Activate
                </Button>
              ),
          ],
        ]}
      />
    </Card>
  );
}

/** Each is as wide as its part of 0–1, where the cuts lie within that. */
function Bands({ policy: { bands } }: { policy: Policy }) {
  const edges = [0, ...bands.slice(1).map(({ from = 0 }) => from), 1];
  const widths = bands.map((_, i) => (edges[i + 1] as number) - (edges[i] as number));
  const isToScale = widths.every((width) => width >= 0);
  const rangeOf = (i: number): string =>
    i > 0
      ? `from ${precise(edges[i])}`
      : bands.length > 1
        ? `below ${precise(edges[1])}`
        : 'every score';
  return (
    <ul class="bands">
      {bands.map(({ name, action }, i) => (
        <li
          key={name}
          class={action}
          style={{ flex: `${isToScale ? 100 * (widths[i] as number) : 1} 1 0` }}
        >
          <b>{words(action)}</b>
          <br />
          {name}
          <br />
          <small>{rangeOf(i)}</small>
        </li>
      ))}
    </ul>
  );
}

/** What decides besides the bands. */
function rulesOf({
  flags = {},
  quality_gate: gate,
  max_retries,
  on_retries_exhausted,
  segments = [],
}: Policy): string[] {
  return [
    ...Object.entries(flags).map(([flag, action]) => `Flag ${flag}: ${action}`),
    ...(gate ? [`Quality below ${gate.min}: ${gate.action}`] : []),
    ...segments.map(
      ({ when, from = {}, action }) =>
        `Where ${pairs(when)}, ${action ?? `bands start at ${pairs(from)}`}`,
    ),
    ...(max_retries === undefined ? [] : [`Retries: ${max_retries}, then ${on_retries_exhausted}`]),
  ];
}
