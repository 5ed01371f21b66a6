export type Reply<Result> = { progress: string } | { result: Result } | { error: string };

/** Answers each message to this worker with reports of progress, then a result or an error. */
export function serve<Request, Result>(
  answer: (request: Request, report: (progress: string) => void) => Result | Promise<Result>,
): void {
  const send = (reply: Reply<Result>): void => postMessage(reply);
  onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      send({ result: await answer(data, (progress) => send({ progress })) });
    } catch (error) {
      send({ error: error instanceof Error ? error.message : String(error) });
    }
  };
}
