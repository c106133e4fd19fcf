import { dashboardHeaders, UNREACHABLE } from "./client";

/** Posts a file. It uses XMLHttpRequest because fetch cannot report an upload's progress. */
export function postFile<Answer>(
  route: string,
  file: File,
  {
    options,
    name,
    onProgress,
  }: { options?: object; name?: string; onProgress?: (done: number) => void } = {},
): Promise<Answer> {
  const form = new FormData();
  form.append("file", file);
  if (options) form.append("options", JSON.stringify(options));
  if (name) form.append("name", name);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `/api/v1${route}`);
    for (const [name, value] of dashboardHeaders()) request.setRequestHeader(name, value);
    request.responseType = "json";
    request.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
    request.onload = () => (request.status < 300 ? resolve : reject)(request.response);
    request.onerror = () => reject(new Error(`${file.name} could not be sent. ${UNREACHABLE}`));
    request.send(form);
  });
}
