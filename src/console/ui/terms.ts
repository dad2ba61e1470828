import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

/**
 * The API's warnings and errors speak of fields and routes. Each area lists what its forms call
 * those, as replacements that are made in order.
 */
export type Terms = readonly (readonly [
  api: RegExp,
  form: string | ((...found: string[]) => string),
])[];

export const TermsContext = createContext<Terms>([]);

/** For the labels of a form's fields, by the API's name for each. */
export function fieldTerms(labels: Readonly<Record<string, string>>): Terms {
  return Object.entries(labels).map(([name, label]) => [
    new RegExp(`\\b${name}\\b`, 'g'),
    `“${label}”`,
  ]);
}

/** The API puts users' own text in double quotes. It is set aside meanwhile, so that it stays as it is. */
export function reworded(text: string, terms: Terms): string {
  const quoted: string[] = [];
  const bare = text.replace(/"(?:[^"\\]|\\.)*"/g, (part) => `"${quoted.push(part) - 1}"`);
  return terms
    .reduce((so, [api, form]) => so.replace(api, form as string), bare)
    .replace(/"(\d+)"/g, (_, place) => quoted[place] as string);
}

/** Puts the API's text in the words of the view that is open. */
export function useWording(): (text: string) => string {
  const terms = useContext(TermsContext);
  return (text) => reworded(text, terms);
}
