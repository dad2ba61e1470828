import type { Terms } from '../ui/terms.ts';

export const TERMS: Terms = [];
