type Tree = Record<string, unknown>;

/** A copy with one dotted path set, or removed for undefined. The API names options so. */
export function withPath<Options extends object>(
  options: Options,
  path: string,
  value: unknown,
): Options {
  const [key = "", ...rest] = path.split(".");
  const next = rest.length
    ? withPath(((options as Tree)[key] ?? {}) as Tree, rest.join("."), value)
    : value;
  if (Array.isArray(options)) return options.with(Number(key), next) as Options;
  const entries = Object.entries({ ...options, [key]: next });
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined)) as Options;
}
