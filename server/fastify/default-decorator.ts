import type { FastifyInstance } from 'fastify'

const defaults = new WeakSet<object>()

/**
 * Gives an instance a method that the app may replace with a decorator of that name. Fastify refuses to decorate a name
 * that the instance itself has, so the method goes on a prototype of its own.
 */
export function decorateByDefault(instance: FastifyInstance, name: string, method: () => unknown): void {
  const parent = Object.getPrototypeOf(instance) as object
  defaults.add(method)
  const property: PropertyDescriptor = {
    get() {
      // The server that the app is mounted in may have the name, unless that is another app's default.
      const inherited: object = Reflect.get(parent, name, this)
      return name in parent && !defaults.has(inherited) ? inherited : method
    },
    set(value: unknown) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true })
    },
  }
  Object.setPrototypeOf(instance, Object.create(parent, { [name]: property }))

  // A plugin may ask before it decorates.
  const { hasDecorator } = instance
  instance.hasDecorator = function (asked) {
    return hasDecorator.call(this, asked) && !(asked === name && defaults.has(Reflect.get(this, name)))
  }
}
