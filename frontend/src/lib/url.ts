import { useParams, useSearchParams } from "react-router";

export function useRouteId(): string {
  return useParams().id ?? "";
}

/** State that lives in the address, so that every view can be shared and reloaded. */
export function useUrlList(name: string): [string[], (values: string[]) => void] {
  const [params, setParams] = useSearchParams();
  const set = (values: string[]) => {
    const next = new URLSearchParams(window.location.search);
    next.delete(name);
    for (const value of values) next.append(name, value);
    setParams(next, { replace: true, preventScrollReset: true, flushSync: true });
  };
  return [params.getAll(name), set];
}

export function useUrlText(name: string, fallback = ""): [string, (value: string) => void] {
  const [values, set] = useUrlList(name);
  return [values[0] ?? fallback, (value) => set(value === fallback ? [] : [value])];
}

/** One of a fixed set; the first is the default. */
export function useUrlChoice<Choice extends string>(
  name: string,
  choices: readonly [Choice, ...Choice[]],
): [Choice, (value: string) => void] {
  const [value, set] = useUrlText(name, choices[0]);
  return [choices.find((choice) => choice === value) ?? choices[0], set];
}

/** The query string with some parameters set, or removed for "", as a link's target. */
export function useUrlWith(): (changes: Record<string, string>) => string {
  const [params] = useSearchParams();
  return (changes) => {
    const all = Object.entries({ ...Object.fromEntries(params), ...changes });
    return `?${new URLSearchParams(all.filter(([, value]) => value))}`;
  };
}

export function repeated(name: string, values: string[]): string {
  return new URLSearchParams(values.map((value) => [name, value])).toString();
}

export function toggled(values: string[], value: string): string[] {
  return values.includes(value) ? values.filter((each) => each !== value) : [...values, value];
}
