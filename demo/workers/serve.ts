export type Reply<Result, Part = never> =
  { progress: number | string } | { part: Part } | { result: Result } | { error: string };

/** Answers each message to this worker with reports of progress and finished parts, then a result or an error. */
export function serve<Request, Result, Part = never>(
  answer: (
    request: Request,
    report: (progress: number | string) => void,
    deliver: (part: Part) => void,
  ) => Result | Promise<Result>,
): void {
  const send = (reply: Reply<Result, Part>): void => postMessage(reply);
  onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      const report = (progress: number | string): void => send({ progress });
      send({ result: await answer(data, report, (part) => send({ part })) });
    } catch (error) {
      send({ error: error instanceof Error ? error.message : String(error) });
    }
  };
}
