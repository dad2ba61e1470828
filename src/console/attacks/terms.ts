import { fieldTerms, type Terms } from '../ui/terms.ts';

/** What the form calls the options that name the fields of a JSON log. */
export const LOG_FIELDS = {
  client_field: 'Client field',
  time_field: 'Time field',
  status_field: 'Status field',
  request_field: 'Path field',
  method_field: 'Method field',
  bytes_field: 'Size field',
};

export const TERMS: Terms = [
  [/; GET \/api\/.*/, ''],
  [/; send \{.*/, ''],
  [/^ioc_threshold\[\d+\](: |\.)/, ''],
  [/^tn\b/, 'Tn'],
  [/^tx\b|(?<=given with )tx\b/, 'Tx'],
  [/^api(_name)? /, '“Name of the API” '],
  [/add client=forwarded/, 'tick “Behind a proxy” for your next logs'],
  [/, as curl -d sends them.*/, ''],
  [/^The body/, 'The file'],
  [/still an offender/, 'still on the blocklist'],
  [/_field=/g, '_field'],
  ...fieldTerms(LOG_FIELDS),
];
