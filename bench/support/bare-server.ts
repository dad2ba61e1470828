import Fastify from 'fastify';

/** The yardstick: Fastify with one route and nothing else. */
const app = Fastify();
app.get('/', async () => ({ hello: 'world' }));
console.log(`Server listening at ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
