// thrift and generic-pool are CommonJS and `require` Node's own modules while they load. A bundle in ESM
// format has no `require` and looks for a global one, so there is one until libraries.ts has been evaluated.
const lent = !('require' in globalThis) && Reflect.set(globalThis, 'require', process.getBuiltinModule);

export function takeBackRequire(): void {
  if (lent) Reflect.deleteProperty(globalThis, 'require');
}
