/** A path of ours, and the two at which scripts written for PingIntelligence's ABS look for it. */
export function mountsOf(url: string, absPath: string) {
  const abs = [4, 5].map((version) => ({
    url: `/v${version}/abs/${absPath}`,
    suffix: `V${version}`,
    config: { absKeys: true },
    isAbs: true,
  }));
  return [{ url, suffix: '', config: {}, isAbs: false }, ...abs];
}
