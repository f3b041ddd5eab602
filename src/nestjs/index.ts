/**
 * The NestJS module.
 * @packageDocumentation
 */
export { IoTDBModule, type IoTDBModuleAsyncOptions, type IoTDBModuleOptions } from './iotdb-module.js';
export { getRepositoryToken, InjectRepository } from './repository-token.js';
