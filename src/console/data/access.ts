import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { DEFAULT_USER } from '../../domain/shared/names.ts';
import type { Access, Calibration, Page, Role } from '../types.ts';
import { type Load, useWholeList } from './load.ts';

/** What the key in use may see and do. */

export const AccessContext = createContext<Access>({ actor: '', role: 'read' });

export function useMay(needs: Role = 'read'): boolean {
  const { role } = useContext(AccessContext);
  return needs === 'read' || role === 'admin' || role === needs;
}

export function useIsConfined(): boolean {
  return Boolean(useContext(AccessContext).confined_to);
}

/** The calibrations that are the key's to use also before their first event. */
export function useStandingUsers(): readonly string[] {
  return useContext(AccessContext).confined_to?.user_ids ?? [DEFAULT_USER];
}

/** A longer list is too much to fetch with every refresh. */
const FEW_USERS = 100;

/** The `user_id` of each calibration within reach. */
export function useUsers(): Load<string[]> {
  const standing = useStandingUsers();
  const load = useWholeList<Page<Calibration>>(
    'calibrations',
    {},
    { isFrame: true, isHeld: ({ items }) => items.length > FEW_USERS },
  );
  const stored = load.data?.items.map(({ user_id }) => user_id).sort();
  return { ...load, data: stored && [...new Set([...standing, ...stored])] };
}
