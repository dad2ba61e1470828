import { useEffect } from 'preact/hooks';
import { key } from './data/api.ts';
import { Field, Form, Submit } from './ui/forms.tsx';
import { Card } from './ui/parts.tsx';

export function SignIn({ onDone }: { onDone: () => void }) {
  useEffect(() => document.querySelector<HTMLElement>('[name=secret]')?.focus(), []);
  function submit({ secret = '' }: Record<string, string>): void {
    key.set(secret.trim());
    onDone();
  }
  return (
    <>
      <h1>Sign in</h1>
      <Card
        title="This service needs a key"
        note="A secret from API_KEYS. It is kept in this tab only."
      >
        {key.get() && <p role="alert">The service does not know that key.</p>}
        <Form onSubmit={submit}>
          <Field label="Secret" name="secret" type="password" pattern="\s*[!-~]+\s*" required />
          <Submit>Use key</Submit>
        </Form>
      </Card>
    </>
  );
}
