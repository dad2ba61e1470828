import Fastify from 'fastify';
import { keepTicksFast } from '../../src/runtime.ts';

// A yardstick that slowed down while it waited for its turn would flatter the service.
keepTicksFast();

/** The yardstick: Fastify with a route that does nothing. */
const app = Fastify();
app.get('/', async () => ({ hello: 'world' }));
app.post('/', async () => ({ hello: 'world' }));
console.log(`Server listening at ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
