import { precise, words } from '../ui/format.ts';
import { otherRulesOf, type Rules } from './rules.ts';
import './strip.css';

/** Each is as wide as its part of 0–1, where the cuts lie within that. */
export function BandStrip({ policy }: { policy: Rules }) {
  const { bands } = policy;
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
    <>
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
      <ul class="other-rules" aria-label="Other rules">
        {otherRulesOf(policy).map((rule) => (
          <li key={rule}>{rule}</li>
        ))}
      </ul>
    </>
  );
}
