// The server's peer: the same framework, answering with a fixed body of the size given.
import Fastify from 'fastify';

const body = JSON.stringify({ text: 'x'.repeat(Number(process.argv[2]) - 11) });
const app = Fastify().get('/brand-config', (_, reply) => reply.type('application/json; charset=utf-8').send(body));
console.log(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
