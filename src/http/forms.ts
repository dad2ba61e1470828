import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../domain/shared/refusal.ts';
import { tooLarge, unreadable } from '../ingest/refusals.ts';

const MAX_PARTS = 200;
const MAX_FIELD_BYTES = 1000;
const ONE_FILE = 'send one, as with curl -F file=@name';

/** The one file of a multipart form. `onField` has heard of all its other fields when the file ends. */
export async function* fileInForm(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  onField: (name: string, value: string) => void,
): AsyncGenerator<Uint8Array> {
  const { Busboy } = await import('@fastify/busboy');
  const arrived: Uint8Array[] = [];
  let files = 0;
  let isComplete = false;
  let fault: Refusal | undefined;
  const fail = (refusal = brokenForm()): void => {
    fault ??= refusal;
  };

  function open(): InstanceType<typeof Busboy> {
    return new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: MAX_PARTS, fieldSize: MAX_FIELD_BYTES },
      // A browser sends a file input that was left empty with an empty file name.
      isPartAFile: (name, _type, fileName) => name === 'file' || Boolean(fileName),
    })
      .on('file', (_name, file) => {
        if (++files > 1) fail(unreadable(`The form has several files; ${ONE_FILE}`));
        file.on('data', (bytes: Buffer) => arrived.push(bytes)).on('error', () => fail());
      })
      .on('field', (name, value, _isNameCut, isValueCut) => {
        if (isValueCut)
          fail(
            tooLarge(MAX_FIELD_BYTES, 'byte', 'send the file in the field "file"', 'form field'),
          );
        else onField(name, value);
      })
      .on('partsLimit', () =>
        fail(tooLarge(MAX_PARTS, 'field', 'send only the file and its options', 'form')),
      )
      .on('error', () => fail())
      .on('finish', () => (isComplete = true));
  }

  // The parser has no I/O, so it is done within a turn. Its callbacks may never come for a bad form.
  let form: ReturnType<typeof open> | undefined;
  async function feed(chunk?: Uint8Array): Promise<Uint8Array[]> {
    try {
      form ??= open();
      if (chunk) form.write(chunk);
      else form.end();
    } catch {
      fail();
    }
    await nextTurn();
    if (fault) throw fault;
    return arrived.splice(0);
  }

  for await (const chunk of chunks) if (!isComplete) yield* await feed(chunk);
  if (!isComplete) yield* await feed();
  if (!isComplete) throw brokenForm();
  if (files === 0) throw unreadable(`The form has no file; ${ONE_FILE}`);
}

function brokenForm(): Refusal {
  return new Refusal(
    'malformed',
    'The form is cut short, or does not use the boundary in its Content-Type; let the client set that header',
  );
}
