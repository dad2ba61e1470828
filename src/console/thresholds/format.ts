/** What one segment of this name is called: `camera_id` reads "camera". */
export function nounOf(name: string): string {
  return name.replace(/_id$/, '');
}
