import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

type Headers = Record<string, string>;

export interface Answer {
  /** `200`, a status and code such as `401 invalid_api_key`, or `lost` if the connection ended. */
  outcome: string;
  requestId: string;
  sentAt: number;
  answeredAt: number;
}

/** One kept-alive connection that asks for `/api/me`. `fetch` would cost more than the node does. */
export class Caller {
  readonly #socket: net.Socket;
  #received = '';
  #finish?: (text?: string) => void;

  constructor(port: number) {
    this.#socket = net.connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
    this.#socket.on('data', (text: string) => this.#receive(text));
    this.#socket.on('error', () => undefined).on('close', () => this.#finish?.());
  }

  ask(headers: Headers): Promise<Answer> {
    const sentAt = performance.now();
    return new Promise((resolve) => {
      this.#finish = (text) => {
        const requestId = /x-request-id: (\S+)/.exec(text ?? '')?.[1] ?? '';
        resolve({ outcome: outcomeOf(text), requestId, sentAt, answeredAt: performance.now() });
      };
      if (this.#socket.destroyed) return this.#finish();
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      this.#socket.write(`GET /api/me HTTP/1.1\r\nhost: localhost\r\n${lines.join('')}\r\n`);
    });
  }

  /** Asks until the outcome is this one, and says when that was. */
  async until(outcome: string, headers: Headers): Promise<number> {
    for (const deadline = performance.now() + 60_000; ; await sleep(2)) {
      const answer = await this.ask(headers);
      if (answer.outcome === outcome) return answer.answeredAt;
      if (answer.answeredAt > deadline) throw new Error(`Waited for ${outcome}, but it stayed ${answer.outcome}`);
    }
  }

  close(): void {
    this.#socket.destroy();
  }

  #receive(text: string): void {
    this.#received += text;
    const headEnd = this.#received.indexOf('\r\n\r\n');
    const length = Number(/content-length: (\d+)/.exec(this.#received)?.[1]);
    if (headEnd < 0 || this.#received.length < headEnd + 4 + length) return;
    const whole = this.#received;
    this.#received = '';
    this.#finish?.(whole);
  }
}

function outcomeOf(text?: string): string {
  if (text === undefined) return 'lost';
  const status = text.slice(9, 12);
  return status === '200' ? status : `${status} ${/"code":"(\w+)"/.exec(text)?.[1]}`;
}

export interface LoadSpec {
  ports: number[];
  headers: Headers | ((index: number) => Headers);
  /** For each port. Default: 2. */
  connections?: number;
  /** How long each connection rests after an answer. */
  pauseMs?: number;
  /** Default: until it is stopped. */
  requests?: number;
  /** Counts outcomes without keeping each answer. */
  tallyOnly?: boolean;
}

const MAX_REQUESTS = 5_000_000;
const MAX_MS = 540_000;

/** Requests to loopback ports. A connection that is lost is not opened again. */
export class Load {
  readonly answers: Answer[] = [];
  readonly outcomes: Record<string, number> = {};
  readonly done: Promise<this>;
  sent = 0;
  #deadline = performance.now() + MAX_MS;

  constructor(spec: LoadSpec) {
    const ports = Array.from({ length: spec.connections ?? 2 }, () => spec.ports).flat();
    this.done = Promise.all(ports.map((port) => this.#run(port, spec))).then(() => this);
  }

  stop(): Promise<this> {
    this.#deadline = 0;
    return this.done;
  }

  async #run(port: number, { headers, pauseMs, requests = MAX_REQUESTS, tallyOnly }: LoadSpec): Promise<void> {
    const caller = new Caller(port);
    while (this.sent < requests && performance.now() < this.#deadline) {
      const index = this.sent++;
      const answer = await caller.ask(typeof headers === 'function' ? headers(index) : headers);
      this.outcomes[answer.outcome] = (this.outcomes[answer.outcome] ?? 0) + 1;
      if (!tallyOnly) this.answers.push(answer);
      if (answer.outcome === 'lost') break;
      if (pauseMs) await sleep(pauseMs);
    }
    caller.close();
  }
}

/** A different wrong key each time, from one of `addresses` in the range set aside for benchmarks. */
export function wrongKeys(addresses: number): (index: number) => Headers {
  return (index) => {
    const n = index % addresses;
    const address = `198.${18 + (n >> 16)}.${(n >> 8) & 255}.${n & 255}`;
    return { 'x-api-key': `dw_wrong${index}`, 'x-forwarded-for': address };
  };
}
