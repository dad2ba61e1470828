import { useState } from 'preact/hooks';
import { useMay } from '../data/access.ts';
import type { Role } from '../types.ts';

/** A place to drop a file, or to choose one. */
export function FileDrop(props: {
  prompt: string;
  file: File | undefined;
  needs: Role;
  onChoose: (file: File) => void;
}) {
  const [isOver, setIsOver] = useState(false);
  const may = useMay(props.needs);

  function choose(event: Event, files: FileList | null | undefined): void {
    event.preventDefault();
    setIsOver(false);
    if (may && files?.[0]) props.onChoose(files[0]);
  }

  return (
    <label
      class={isOver ? 'drop over' : 'drop'}
      onDragOver={(event) => {
        event.preventDefault();
        setIsOver(may);
      }}
      onDragLeave={() => setIsOver(false)}
      onDrop={(event) => choose(event, event.dataTransfer?.files)}
    >
      <b>{props.file?.name ?? props.prompt}</b>
      <span>
        {may
          ? 'Drop a file here, or click to choose one'
          : `This takes a key with the role ${props.needs}`}
      </span>
      <input
        type="file"
        class="unseen"
        disabled={!may}
        onChange={(event) => {
          choose(event, event.currentTarget.files);
          // So that the same file can be chosen again.
          event.currentTarget.value = '';
        }}
      />
    </label>
  );
}

export function Progress({ share }: { share: number }) {
  const isSent = share >= 1;
  return (
    <div>
      <small>{isSent ? 'Sent, and being read' : `Sending, ${Math.floor(100 * share)}%`}</small>
      <progress key={isSent} aria-label="Upload" value={isSent ? undefined : share} />
    </div>
  );
}
