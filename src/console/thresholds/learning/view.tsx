import { useIsConfined } from '../../data/access.ts';
import type { Opened } from '../scope.ts';
import { LearningCard } from './form.tsx';
import { PastCard } from './past.tsx';

export function LearningView({ of }: { of: Opened }) {
  // Datasets belong to no calibration, so a confined key has none.
  const hasDatasets = !useIsConfined();
  return (
    <>
      <LearningCard of={of} />
      {hasDatasets && <PastCard of={of} />}
    </>
  );
}
