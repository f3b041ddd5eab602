import { once } from 'node:events';
import { NestFactory } from '@nestjs/core';
import { createNamespace } from 'iotdb-orm/testing';
import { AppModule } from './app.module.js';

await using place = await createNamespace();
const app = await NestFactory.create(AppModule.on(place.url), { logger: ['error', 'warn'] });
await app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
const url = await app.getUrl();
console.log(`Listening on ${url}. Ctrl-C stops it. Try:
  curl ${url}/readings --json '{"meter":"m1","time":"2025-01-01T10:00:00Z","watts":230}'
  curl ${url}/readings/latest
  curl ${url}/readings/m1/csv
  curl '${url}/readings/m1/means?from=2025-01-01T00:00Z&to=2025-01-02T00:00Z&every=1h'`);

// An application would call app.enableShutdownHooks(); this one has its example data to drop afterwards.
await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
await app.close();
