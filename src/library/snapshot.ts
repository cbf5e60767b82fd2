/** A session answers a call when its turn comes. By then the caller may have filled its arrays anew, so it gets copies. */

/** Arrays and plain objects are copied, and all else, such as a signal or a function, is passed on. */
export function snapshot<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(snapshot) as Value;
  if (ArrayBuffer.isView(value) && "length" in value) return Uint8Array.prototype.slice.call(value as never) as Value;
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  // A solution is known by its identity.
  const copies = Object.entries(value).map(([name, part]) => [name, name === "modes" ? part : snapshot(part)]);
  return Object.fromEntries(copies) as Value;
}

/** The function, called with a snapshot of its arguments. */
export const onSnapshot =
  <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
  (...args: Args): Result =>
    call(...snapshot(args));
