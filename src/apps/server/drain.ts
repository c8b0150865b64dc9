import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const SWEEP_MS = 50;

/** Gives the function that stops listening and waits for the requests under way, for `limitMs` at most. */
export function drainer(app: FastifyInstance, limitMs: number): () => Promise<void> {
  const { server } = app;
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  // Node's `closeIdleConnections`, which `close` calls, cuts off an answer that is still being sent, and waits for ever
  // on a connection that has asked nothing yet, such as the spare one that a browser opens.
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = () => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    if ([...sockets].every(({ writableLength }) => writableLength === 0)) closeIdle();
  };

  return async () => {
    const deadline = performance.now() + limitMs;
    const sweep = setInterval(
      () => (performance.now() < deadline ? server.closeIdleConnections() : server.closeAllConnections()),
      SWEEP_MS,
    );
    await app.close().finally(() => clearInterval(sweep));
  };
}
