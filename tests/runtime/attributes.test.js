import assert from "node:assert";
import test from "ava";
import * as layout from "../../dist/runtime-as/layout.js";
import { boxInt, Machine, randomSource } from "../support/machine.js";

const { BINDING_INVALID, BINDING_NONE, BINDING_RECEIVER, HOLDER_LINK } = layout;

/** Makes holders that stay on the shadow stack. Each is a function that gives its current address. */
class World extends Machine {
  #headers = new Map();

  holder(kind, type = () => 0, options = {}) {
    if (!this.#headers.has(kind)) this.#headers.set(kind, this.header(kind, 24, 16, 24));
    const holder = this.object(this.#headers.get(kind), options);
    this.set32(holder + HOLDER_LINK, type());
    return this.push(holder);
  }

  func(arity, onType = 0) {
    return this.push(this.object(this.header(layout.KIND_FUNCTION, 16, 16, 16, 0, arity, onType)));
  }

  set(holder, name, value, cache = 0) {
    this.runtime.setOwn(holder(), this.name(name), typeof value === "bigint" ? value : BigInt(value()), cache);
  }

  find(receiver, name, cache = 0) {
    const value = typeof receiver === "bigint" ? receiver : BigInt(receiver());
    return [this.runtime.findAttribute(value, this.name(name), cache), this.runtime.binding.value];
  }
}

test("holders with the same names in the same order share a shape, across collections", (t) => {
  const world = new World();
  const shapes = ["ab", "ab", "ba"].map((names) => {
    const holder = world.holder(layout.KIND_OBJECT);
    for (const name of names) world.set(holder, name, boxInt(1));
    world.collect("collectFully");
    return () => world.get32(holder() + layout.HOLDER_SHAPE);
  });
  t.is(shapes[0](), shapes[1]());
  t.not(shapes[0](), shapes[2]());
});

test("a cache gives compiled code the offset, and an empty one matches no holder", (t) => {
  const world = new World();
  const [holder, cache] = [world.holder(layout.KIND_OBJECT), world.cache()];
  const hits = () => world.get32(cache + layout.CACHE_SHAPE) === world.get32(holder() + layout.HOLDER_SHAPE);
  t.is(world.runtime.getOwn(holder(), world.name("y"), cache), 0n);
  t.false(hits());
  world.set(holder, "x", boxInt(1));
  world.set(holder, "y", boxInt(2));
  t.is(world.runtime.getOwn(holder(), world.name("y"), cache), boxInt(2));
  t.true(hits());
  t.is(world.get64(world.get32(holder() + layout.HOLDER_VALUES) + world.get32(cache + layout.CACHE_OFFSET)), boxInt(2));
});

test("a computed name is the program's own String, or one that lasts", (t) => {
  const world = new World();
  const known = world.name("known");
  t.is(world.runtime.intern(world.string("known")), known);
  const fresh = world.push(world.runtime.intern(world.string("frésh")));
  world.collect("collectFully");
  t.is(world.runtime.intern(world.string("frésh")), fresh());
  t.is(world.readString(fresh()), "frésh");
});

test("a holder takes 100,000 attributes", (t) => {
  const world = new World();
  const holder = world.holder(layout.KIND_OBJECT);
  const name = (index) => world.runtime.intern(world.string(`name${index}`));
  for (let index = 0; index < 100_000; index++) {
    world.runtime.setOwn(holder(), name(index), boxInt(index), 0);
    world.safepoint();
  }
  world.collect("collectFully");
  t.is(world.runtime.ownCount(holder()), 100_000n);
  for (let index = 0; index < 100_000; index++) {
    assert.equal(world.runtime.getOwn(holder(), name(index), 0), boxInt(index));
    assert.equal(world.runtime.ownName(holder(), BigInt(index)), name(index));
  }
  t.is(world.runtime.getOwn(holder(), name(-1), 0), 0n);
});

test("names and shapes that nothing uses are freed", (t) => {
  const world = new World();
  const header = world.header(layout.KIND_OBJECT, 16, 16, 16);
  for (let index = 0; index < 200_000; index++) {
    const name = world.runtime.intern(world.string(String(index).padEnd(300)));
    world.runtime.setOwn(world.object(header), name, boxInt(index), 0);
    world.safepoint();
  }
  t.true(world.memorySize < 32 << 20);
});

test("each kind of receiver finds and binds as the language says", (t) => {
  const world = new World();
  const [method, typeFunc] = [world.func(1), world.func(1, 1)];
  const mixin = world.holder(layout.KIND_MIXIN);
  world.set(mixin, "method", method);
  world.set(mixin, "typeFunc", typeFunc);
  world.set(mixin, "number", boxInt(3));
  const type = world.holder(layout.KIND_BUILTIN_TYPE, undefined, { root: true });
  world.runtime.include(type(), mixin());
  for (const kind of [layout.KIND_INT, layout.KIND_TRUE, layout.KIND_LIST, layout.KIND_WRAPPED_INT]) {
    world.set32(layout.BUILTIN_TYPES_ADDRESS + kind * 4, type());
  }
  const pointingAt = (kind, target) => BigInt(world.words(kind, Number(target)));
  const enumValue = pointingAt(layout.KIND_ENUM, pointingAt(layout.KIND_CASE, type()));
  const [object, list, wrapped, module] = [
    world.holder(layout.KIND_OBJECT, type),
    ...[layout.KIND_LIST, layout.KIND_WRAPPED_INT, layout.KIND_MODULE].map((kind) => world.holder(kind)),
  ];
  const caches = { method: world.cache(), typeFunc: world.cache(), number: world.cache() };
  const expect = (receiver, name, value, binding) => {
    for (const cache of [0, caches[name], caches[name]]) {
      t.deepEqual(world.find(receiver, name, cache), [value, binding]);
      const boxed = typeof receiver === "bigint" ? receiver : BigInt(receiver());
      t.is(
        world.runtime.findMethod(boxed, world.name(name), cache, 1),
        binding === BINDING_RECEIVER ? Number(value) : 0,
      );
    }
  };

  const wide = world.runtime.boxWideInt(1n << 60n);
  for (const instance of [list, wrapped, enumValue, boxInt(5), wide, BigInt(layout.TRUE_ADDRESS), object]) {
    expect(instance, "method", BigInt(method()), BINDING_RECEIVER);
    expect(instance, "typeFunc", BigInt(typeFunc()), BINDING_INVALID);
    expect(instance, "number", boxInt(3), BINDING_NONE);
  }
  expect(type, "method", BigInt(method()), BINDING_INVALID);
  expect(type, "typeFunc", BigInt(typeFunc()), BINDING_RECEIVER);
  expect(mixin, "method", BigInt(method()), BINDING_NONE);
  for (const lacking of [module, method, pointingAt(layout.KIND_BOUND, 0)]) expect(lacking, "method", 0n, BINDING_NONE);

  const other = world.func(1);
  for (const holder of [object, list, module, method, wrapped]) {
    world.set(holder, "method", other);
    expect(holder, "method", BigInt(other()), holder === wrapped ? BINDING_RECEIVER : BINDING_NONE);
  }
  t.is(world.runtime.findMethod(boxInt(5), world.name("method"), world.cache(), 2), 0);
});

test("mixins in a cycle, a long chain or many diamonds are searched to the end", (t) => {
  const world = new World({ stackSize: 1 << 20 });
  const chain = Array.from({ length: 50_000 }, () => world.holder(layout.KIND_MIXIN));
  chain.forEach((mixin, index) => {
    for (const step of [2, 1]) world.runtime.include(mixin(), chain[(index + step) % chain.length]());
  });
  t.is(world.runtime.getInherited(chain[0](), world.name("x")), 0n);
  t.falsy(world.runtime.includes(chain[0](), world.holder(layout.KIND_MIXIN)()));
  world.set(chain.at(-1), "x", boxInt(1));
  t.is(world.runtime.getInherited(chain[0](), world.name("x")), boxInt(1));
});

test("cached lookups match a model while types, mixins and objects change", (t) => {
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const world = new World();
    const random = randomSource(seed);
    const pick = (items) => items[random(items.length)];
    const make = (kind, type) => ({ at: world.holder(kind, type?.at), type, own: new Map(), mixins: [] });
    const mixins = Array.from({ length: 6 }, () => make(layout.KIND_MIXIN));
    const types = Array.from({ length: 3 }, () => make(layout.KIND_STRUCT_TYPE));
    const objects = Array.from({ length: 5 }, () => make(layout.KIND_OBJECT, pick(types)));
    const functions = Array.from({ length: 5 }, () => world.func(1));
    // With many names, holders outgrow their shared shapes.
    const names = Array.from({ length: seed % 2 ? 12 : 100 }, (_, index) => [`n${index}`, world.cache()]);
    const inherited = (holder, name) =>
      holder.own.get(name) ?? holder.mixins.map((mixin) => inherited(mixin, name)).find(Boolean);
    const includes = (holder, mixin) => holder.mixins.some((inner) => inner === mixin || includes(inner, mixin));

    for (let step = 0; step < 20_000; step++) {
      const [name, cache] = pick(names);
      const choice = random(1000);
      if (choice < 10) {
        world.collect(pick(["collect", "collectFully", "collectUnderStress"]));
      } else if (choice < 12) {
        objects[random(objects.length)] = make(layout.KIND_OBJECT, pick(types));
        functions[random(functions.length)] = world.func(1);
      } else if (choice < 15) {
        const holder = pick([...types, ...mixins.slice(1)]);
        const mixin = pick(mixins.includes(holder) ? mixins.slice(0, mixins.indexOf(holder)) : mixins);
        world.runtime.include(holder.at(), mixin.at());
        holder.mixins = [mixin, ...holder.mixins.filter((other) => other !== mixin)];
        const count = Number(world.runtime.mixinCount(holder.at()));
        assert.deepEqual(
          Array.from({ length: count }, (_, index) => world.runtime.mixinAt(holder.at(), BigInt(index))),
          holder.mixins.map(({ at }) => at()),
        );
      } else if (choice < 15 + names.length * 2) {
        const [holder, value] = [pick(pick([mixins, types, objects, objects])), pick(functions)];
        world.set(holder.at, name, value, cache);
        holder.own.set(name, value);
        assert.equal(world.runtime.ownCount(holder.at()), BigInt(holder.own.size));
      } else {
        const [object, mixin] = [pick(objects), pick(mixins)];
        const method = object.own.has(name) ? undefined : inherited(object.type, name);
        assert.equal(world.runtime.findMethod(BigInt(object.at()), world.name(name), cache, 1), method?.() ?? 0);
        assert.equal(world.find(object.at, name, cache)[0], BigInt((object.own.get(name) ?? method)?.() ?? 0));
        assert.equal(world.runtime.includes(object.type.at(), mixin.at()) === 1, includes(object.type, mixin));
      }
    }
    t.true(types.every((type) => type.own.size > 0));
  }
});
