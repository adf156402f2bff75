import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { Problem } from '../../model/problem.js';
import { errorCodeOf } from '../files.js';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 4780;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};
const HEADERS = {
  'Cache-Control': 'no-store',
  // The page carries the rest of its policy itself, so that it holds on disk too.
  'Content-Security-Policy': "frame-ancestors 'none'",
  // The data are scripts, which any site could otherwise include.
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export interface Pages {
  /** A file of the site, by its path without the first slash. Nothing else is ever given out. */
  find(path: string): Promise<Buffer | string | undefined>;
  /** Changes when the pages do. */
  version(): string;
}

export interface PageServer {
  readonly url: string;
  /** Tells the open pages the current version. */
  announce(): void;
  close(): Promise<void>;
}

/** Another host name means that some site has pointed its own at this machine. The port may be a forwarded one. */
function isOwnRequest({ headers }: IncomingMessage): boolean {
  const isFromElsewhere = /-site$/.test(String(headers['sec-fetch-site'])) && headers['sec-fetch-mode'] !== 'navigate';
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '') && !isFromElsewhere;
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), 'listening');
  } catch (error) {
    if (port === undefined) return listen(server, 0);
    const cause = errorCodeOf(error) === 'EADDRINUSE' ? 'it is in use' : (error as Error).message;
    throw new Problem(`cannot listen on port ${port}: ${cause}`, {
      hint: 'Choose another with --port, or leave the flag out to get a free one.',
    });
  }
}

/** Serves on the loopback address. Without a port it takes the usual one, or else any that is free. */
export async function servePages(pages: Pages, port?: number): Promise<PageServer> {
  const listeners = new Set<ServerResponse>();
  const tell = (listener: ServerResponse): boolean => listener.write(`retry: 1000\ndata: ${pages.version()}\n\n`);
  const server = createServer((request, response) => {
    const send = (status: number, body: Buffer | string, type = 'text/plain; charset=utf-8'): void =>
      void response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(body);
    if (!isOwnRequest(request)) return send(403, 'The preview answers only its own page, at 127.0.0.1 or localhost.\n');
    if (request.method !== 'GET' && request.method !== 'HEAD') return send(405, 'The preview can only be read.\n');
    const path = request.url!.replace(/\?.*/, '').slice(1) || 'index.html';
    if (path === 'events' && request.method === 'GET') {
      listeners.add(response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' }));
      return void tell(response.on('close', () => listeners.delete(response)));
    }
    return void pages.find(path).then(
      (body) =>
        body === undefined ? send(404, 'This is no part of the preview.\n') : send(200, body, TYPES[extname(path)]),
      (error: Error) => send(500, `${error.message}\n`),
    );
  });
  await listen(server, port);
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    announce: () => listeners.forEach(tell),
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
