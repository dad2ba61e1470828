import { LearningCard } from './learning.tsx';
import { Tuner } from './tuner.tsx';

export function ThresholdsView({ user }: { user: string }) {
  return (
    <Tuner scope={{ user }} title="Shared thresholds">
      {({ saved, learning }, reload) => (
        <LearningCard
          user={user}
          settings={{ ...learning, decay_factor: saved.value.decay_factor ?? 0 }}
          onChange={reload}
        />
      )}
    </Tuner>
  );
}
