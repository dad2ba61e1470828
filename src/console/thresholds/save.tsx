import { Button, Submit } from '../ui/forms.tsx';
import { Tag } from '../ui/parts.tsx';

/** The foot of a form of settings. */
export function SaveRow(props: { isChanged: boolean; onDiscard: () => void }) {
  return (
    <div class="row middle">
      <Submit>Save</Submit>
      {props.isChanged && <Button onClick={props.onDiscard}>Discard changes</Button>}
      {props.isChanged && <Tag tone="warning">not saved</Tag>}
    </div>
  );
}
