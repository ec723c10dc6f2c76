import type { IncomingHttpHeaders } from 'node:http';
import { json } from 'node:stream/consumers';
import { type HttpServer, serveHttp } from '../support/http.ts';

export const MODEL_KEY = 'the-upstream-key';

interface Api {
  hasKey(headers: IncomingHttpHeaders): boolean;
  answer(text: string): unknown;
  event(text: string): string;
}

const APIS: Record<string, Api> = {
  '/v1/chat/completions': {
    hasKey: (headers) => headers.authorization === `Bearer ${MODEL_KEY}`,
    answer: (content) => ({ choices: [{ message: { content } }] }),
    event: (content) => `data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`,
  },
  '/v1/messages': {
    hasKey: (headers) => headers['x-api-key'] === MODEL_KEY,
    answer: (text) => ({ content: [{ type: 'text', text }] }),
    event(text) {
      const data = { type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text } };
      return `event: ${data.type}\ndata: ${JSON.stringify(data)}\n\n`;
    },
  },
};

export interface Models extends HttpServer {
  /** The headers of each request. */
  received: IncomingHttpHeaders[];
  /** Lets the open streams send their last piece. */
  finishStreams(): void;
}

/** A mock of OpenAI's and Anthropic's APIs that wants `MODEL_KEY`. It answers "whole", or streams "first" and "last". */
export async function startModels(): Promise<Models> {
  const received: IncomingHttpHeaders[] = [];
  const endings: (() => void)[] = [];
  const server = await serveHttp(async (request, response) => {
    received.push(request.headers);
    const api = APIS[request.url ?? ''];
    const { stream } = (await json(request)) as { stream?: boolean };
    if (!api.hasKey(request.headers)) {
      response.writeHead(401).end();
    } else if (stream) {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(api.event('first'));
      endings.push(() => response.end(api.event('last')));
    } else {
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(api.answer('whole')));
    }
  });
  return { ...server, received, finishStreams: () => endings.splice(0).forEach((end) => end()) };
}
