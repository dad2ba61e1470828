import type { Opened } from './scope.ts';
import { Tuner } from './tuner.tsx';

export function ThresholdsView({ of }: { of: Opened }) {
  return <Tuner of={of} scope={{ user: of.user }} saved={of.saved} title="Shared thresholds" />;
}
