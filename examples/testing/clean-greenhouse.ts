import { createNamespace } from 'iotdb-orm/testing';
import { type Greenhouse, openGreenhouse } from './greenhouse.js';

/** The app on empty data of its own, which closing it drops. */
export async function cleanGreenhouse(): Promise<Greenhouse> {
  const namespace = await createNamespace();
  const greenhouse = await openGreenhouse(namespace.url);
  return { ...greenhouse, close: () => greenhouse.close().then(() => namespace.drop()) };
}
