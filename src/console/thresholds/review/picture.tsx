import { useState } from 'preact/hooks';
import { DEMO_PICTURES } from '../../../domain/shared/pictures.ts';
import type { Event } from '../../types.ts';

/** The service names a picture only if its origin is allowed. The demo's own come from beside the page. */
export function pictureOf({ image_url, metadata }: Event): string | undefined {
  const given = metadata.image_url;
  return image_url ?? (typeof given === 'string' && DEMO_PICTURES.test(given) ? given : undefined);
}

/** Always of one size, so that the buttons under it stay put. The `next` one is fetched ahead. */
export function Picture({ event, next }: { event: Event; next: Event | undefined }) {
  const [broken, setBroken] = useState<string>();
  const [shown, coming] = [pictureOf(event), next && pictureOf(next)];
  return (
    <div class="picture">
      {shown === undefined || shown === broken ? (
        <small>{shown ? 'Its picture cannot be loaded.' : 'It has no picture.'}</small>
      ) : (
        <img
          key={shown}
          src={shown}
          alt="What the camera saw"
          referrerpolicy="no-referrer"
          onError={() => setBroken(shown)}
        />
      )}
      {coming && <img hidden src={coming} alt="" referrerpolicy="no-referrer" />}
    </div>
  );
}
