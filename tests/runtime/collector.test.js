import assert from "node:assert";
import test from "ava";
import { openRuntime, setMemory } from "../../dist/compiler/codegen/link.js";
import * as layout from "../../dist/runtime-as/layout.js";
import { boxInt, image, isYoung, Machine, randomSource } from "../support/machine.js";

const { ARRAY_ITEMS, KIND_OBJECT, KIND_REF_ARRAY, KIND_VALUE_ARRAY } = layout;
const MEGABYTE = 1 << 20;

/** | header | next | a raw number | */
const linkHeader = (machine) => machine.header(KIND_OBJECT, 16, 8, 8);

/** A heap beside a model of it. A node knows the offsets of its fields, and which node or number each one holds. */
class Graph {
  constructor(machine, random) {
    this.machine = machine;
    this.random = random;
    // Three addresses, padding, two boxed values, and raw data that looks like a young address.
    this.recordHeader = machine.header(KIND_OBJECT, 48, 12, 32);
    this.staticRoot = machine.object(this.recordHeader, { root: true });
    this.rootSlots = [layout.EXCEPTION_ADDRESS, this.staticRoot + 16, this.staticRoot + 24];
    for (let count = 0; count < 20; count++) {
      this.rootSlots.push(machine.stackTop);
      machine.push(0);
    }
    this.roots = this.rootSlots.map(() => null);
  }

  make() {
    const { machine, random } = this;
    const fields = (offsets, boxed) => offsets.map((offset) => ({ offset, boxed, holds: null }));
    const items = (count, size) => Array.from({ length: count }, (_, index) => ARRAY_ITEMS + index * size);
    const count = random(50) === 0 ? random(300) : random(6);
    const text = "é".repeat(random(40)) + random(1e6);
    switch (random(8)) {
      case 0:
        return [machine.runtime.newArray(KIND_REF_ARRAY, count * 4), { fields: fields(items(count, 4), false) }];
      case 1:
        return [machine.runtime.newArray(KIND_VALUE_ARRAY, count * 8), { fields: fields(items(count, 8), true) }];
      case 2:
        return [machine.string(text), { fields: [], text }];
      case 3: {
        const long = text.padEnd(100, "x");
        const view = machine.runtime.stringSlice(machine.string(`<${long}>`), 1n, BigInt(1 + Buffer.byteLength(long)));
        return [view, { fields: [], text: long }];
      }
      case 4: {
        const wide = (BigInt(random(1e9)) << 32n) + BigInt(layout.NURSERY_START);
        return [Number(machine.runtime.boxWideInt(wide)), { fields: [], wide }];
      }
      default: {
        const record = machine.object(this.recordHeader);
        const raw = layout.NURSERY_START + random(1000) * 8;
        machine.set64(record + 32, raw);
        return [record, { fields: [...fields([4, 8], false), ...fields([16, 24], true)], raw }];
      }
    }
  }

  /** Some reachable node with its address, or nothing. */
  wander() {
    const index = this.random(this.roots.length);
    let [address, node] = [this.machine.get32(this.rootSlots[index]), this.roots[index]];
    for (let steps = this.random(12); steps > 0 && node !== null; steps--) {
      const field = node.fields[this.random(node.fields.length)];
      if (field?.holds?.fields) [address, node] = [this.machine.get32(address + field.offset), field.holds];
    }
    return [address, node];
  }

  mutate() {
    const { machine, random } = this;
    const [target, node] = random(4) === 0 ? this.wander() : this.make();
    const [address, owner] = this.wander();
    const field = owner?.fields[random(owner.fields.length)];
    if (field === undefined || random(300) === 0) {
      const index = random(this.roots.length);
      if (this.roots[index]?.fields.length > 0 && field === undefined) return;
      machine.set64(this.rootSlots[index], target);
      this.roots[index] = node;
    } else if (field.boxed && random(8) === 0) {
      // A number whose low half looks like a young address.
      field.holds = boxInt(layout.NURSERY_START + random(1000) * 8);
      machine.storeValue(address + field.offset, field.holds);
    } else {
      field.holds = node;
      machine[field.boxed ? "storeValue" : "storeRef"](address + field.offset, target);
    }
  }

  /** Gives the number of nodes. */
  verify() {
    const { machine } = this;
    const addresses = new Map();
    const reach = (address, node) => {
      if (node === null) assert.equal(address, 0);
      else if (addresses.has(node)) assert.equal(address, addresses.get(node));
      else addresses.set(node, address);
    };
    this.roots.forEach((node, index) => reach(machine.get32(this.rootSlots[index]), node));
    for (const [node, address] of addresses) {
      assert.ok(!isYoung(address));
      if ("text" in node) assert.equal(machine.readString(address), node.text);
      if ("wide" in node) assert.equal(machine.runtime.unboxHeapInt(BigInt(address)), node.wide);
      if ("raw" in node) assert.equal(machine.get32(address + 32), node.raw);
      for (const { offset, holds } of node.fields) {
        if (typeof holds === "bigint") assert.equal(machine.get64(address + offset), holds);
        else reach(machine.get32(address + offset), holds);
      }
    }
    assert.equal(new Set(addresses.values()).size, addresses.size);
    return addresses.size;
  }
}

for (const [title, ways, changes] of [
  ["minor and major collections", ["collect", "collect", "collectFully"], 600],
  ["stressed collections", ["collectUnderStress"], 30],
]) {
  test(`random graphs match their model through ${title}`, (t) => {
    for (const seed of [1, 2, 3]) {
      const random = randomSource(seed);
      const graph = new Graph(new Machine(), random);
      let most = 0;
      for (let round = 0; round < 150; round++) {
        for (let count = random(changes); count > 0; count--) graph.mutate();
        graph.machine.collect(ways[random(ways.length)]);
        most = Math.max(most, graph.verify());
      }
      t.true(most > 100);
    }
  });
}

test("allocation goes on without a safepoint when the nursery is full", (t) => {
  const graph = new Graph(new Machine(), randomSource(4));
  for (let round = 0; round < 3; round++) {
    while (!graph.machine.runtime.collectionWanted.value) graph.mutate();
    for (let count = 0; count < 20_000; count++) graph.mutate();
    graph.machine.collect();
    t.true(graph.verify() > 100);
  }
});

test("a large object's first stores need no barrier", (t) => {
  const machine = new Machine();
  const array = machine.push(machine.runtime.newArray(KIND_REF_ARRAY, MEGABYTE));
  t.false(isYoung(array()));
  t.is(machine.runtime.collectionWanted.value, 0);
  machine.set32(array() + ARRAY_ITEMS, machine.string("young"));
  machine.collect("collectUnderStress");
  t.is(machine.readString(machine.get32(array() + ARRAY_ITEMS)), "young");
});

for (const ballast of [0n, 40_000_000n]) {
  test(`the barrier loses no store and takes bounded memory beside ${ballast} old bytes`, (t) => {
    const machine = new Machine();
    const slots = 200_000;
    machine.push(machine.runtime.newBytes(ballast));
    const array = machine.push(machine.runtime.newArray(KIND_VALUE_ARRAY, slots * 8));
    machine.collect();
    for (const rounds of [1, 20]) {
      const before = machine.memorySize;
      const young = machine.string(`round ${rounds}`);
      for (let store = 0; store < slots * rounds; store++) {
        machine.storeValue(array() + ARRAY_ITEMS + (store % slots) * 8, young);
      }
      t.is(machine.runtime.collectionWanted.value, 1);
      t.true(machine.memorySize < before * 1.5);
      machine.collect("collectUnderStress");
      const targets = new Set(new BigUint64Array(machine.runtime.memory.buffer, array() + ARRAY_ITEMS, slots));
      t.deepEqual(
        [...targets].map((target) => machine.readString(Number(target))),
        [`round ${rounds}`],
      );
    }
  });
}

/** Adds `count` links to the front of the list in a stack slot. */
function extendList(machine, header, slot, count) {
  for (let index = 0; index < count; index++) {
    const link = machine.object(header);
    machine.set32(link + 4, machine.get32(slot));
    machine.set32(link + 8, index);
    machine.set32(slot, link);
    machine.safepoint();
  }
}

function sumOfList(machine, link) {
  let sum = 0;
  for (; link !== 0; link = machine.get32(link + 4)) sum += machine.get32(link + 8);
  return sum;
}

test("a list of two million links survives", (t) => {
  const machine = new Machine();
  const list = machine.push(0);
  extendList(machine, linkHeader(machine), machine.stackBase, 2e6);
  machine.collect("collectFully");
  t.is(sumOfList(machine, list()), (2e6 * (2e6 - 1)) / 2);
});

test("memory levels off while cycles outlive the nursery and then die", (t) => {
  const machine = new Machine();
  const ring = machine.runtime.newArray(KIND_REF_ARRAY, 256 * 4);
  const kept = machine.push(ring);
  const sizes = [];
  for (let round = 0; round < 4; round++) {
    for (let index = 0; index < 5000; index++) {
      const [first, second] = [0, 1].map(() => machine.runtime.newArray(KIND_REF_ARRAY, 4000));
      machine.storeRef(first + ARRAY_ITEMS, second);
      machine.storeRef(second + ARRAY_ITEMS, first);
      machine.storeRef(kept() + ARRAY_ITEMS + (index % 256) * 4, first);
      machine.safepoint();
    }
    sizes.push(machine.memorySize);
  }
  t.is(sizes[3], sizes[1]);
  t.true(sizes[3] < 32 * MEGABYTE);
});

test("large garbage alone brings on collections", (t) => {
  const machine = new Machine();
  for (let count = 0; count < 300; count++) {
    machine.runtime.newBytes(1_000_000n);
    machine.safepoint();
  }
  t.true(machine.memorySize < 32 * MEGABYTE);
});

test("a weak table follows the living and forgets the dead", (t) => {
  const machine = new Machine();
  const table = machine.runtime.newBytes(24n);
  machine.set32(layout.ROOT_WATCHED, table);
  const [diesOld, lives] = ["dies old", "lives"].map((text) => machine.push(machine.string(text)));
  [machine.string("dies young"), diesOld(), lives()].forEach((object, index) =>
    machine.set32(table + ARRAY_ITEMS + index * 8, object),
  );
  const watched = () => [0, 8, 16].map((at) => machine.get32(machine.get32(layout.ROOT_WATCHED) + ARRAY_ITEMS + at));
  machine.collect();
  t.deepEqual(watched(), [0, diesOld(), lives()]);
  machine.set64(machine.stackBase, 0);
  machine.collect("collectFully");
  t.deepEqual(watched(), [0, 0, lives()]);
});

test("stress spoils an object that was not rooted", (t) => {
  const machine = new Machine();
  const lost = machine.string("lost");
  machine.collect("collectUnderStress");
  machine.string("next");
  t.not(machine.get32(lost), layout.KIND_STRING);
});

const DAMAGE = {
  "a store that missed its barrier": (machine, link) => machine.set32(link + 4, machine.string("young")),
  "an address inside an object": (machine, link) => machine.set32(link + 4, link + 8),
  "a spoilt header": (machine, link) => machine.set32(link, 0),
};
for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`stress reports ${name}`, (t) => {
    const machine = new Machine();
    const link = machine.push(machine.object(linkHeader(machine)));
    machine.collect("collectUnderStress");
    damage(machine, link());
    t.is(
      machine.statusOf(() => machine.collect("collectUnderStress")),
      1,
    );
    t.regex(machine.stderr, /the heap is damaged/);
  });
}

test("the heap works above 2 GiB", (t) => {
  // Pages that are never touched cost nothing, so a huge shadow stack is a cheap way to get there.
  const graph = new Graph(new Machine({ stackSize: 2 ** 31 - new Machine().stackBase - 1000 }), randomSource(5));
  for (let round = 0; round < 40; round++) {
    for (let count = 0; count < 2000; count++) graph.mutate();
    graph.machine.collect(round % 10 === 9 ? "collectFully" : "collect");
    graph.verify();
  }
  t.true(graph.machine.runtime.allocateSlow(8) >>> 0 > 2 ** 31);
});

function limitedMachine(megabytes) {
  const maximumPages = megabytes * 16;
  const module = openRuntime(image);
  setMemory(module, { segments: [], pages: layout.NURSERY_END / 0x10000, maximumPages });
  const binary = module.emitBinary();
  module.dispose();
  return new Machine({ binary, maximumPages });
}

test("garbage does not exhaust a limited memory that is mostly live", (t) => {
  const machine = limitedMachine(32);
  const header = linkHeader(machine);
  const kept = machine.push(0);
  machine.push(0);
  extendList(machine, header, machine.stackBase, 1.2e6);
  for (let round = 0; round < 15; round++) {
    machine.set64(machine.stackBase + 8, 0);
    extendList(machine, header, machine.stackBase + 8, 150_000);
  }
  t.is(sumOfList(machine, kept()), (1.2e6 * (1.2e6 - 1)) / 2);
});

test("running out of memory is reported after the output so far", (t) => {
  const machine = limitedMachine(16);
  machine.runtime.write(machine.string("so far"));
  machine.push(0);
  t.is(
    machine.statusOf(() => extendList(machine, linkHeader(machine), machine.stackBase, 2e6)),
    1,
  );
  t.is(machine.stdout, "so far");
  t.is(machine.stderr, "Error: out of memory\n");
});

test("a size that would wrap around is out of memory", (t) => {
  for (const request of [
    (runtime) => runtime.newBytes(-1n),
    (runtime) => runtime.newBytes(1n << 32n),
    (runtime) => runtime.newArray(KIND_REF_ARRAY, -4),
    (runtime) => runtime.allocate(-1),
    (runtime) => runtime.growArray(layout.EMPTY_ARRAY_ADDRESS, KIND_VALUE_ARRAY, 0, 1n << 29n, 3),
    (runtime) => runtime.growArray(layout.EMPTY_ARRAY_ADDRESS, KIND_VALUE_ARRAY, 0, 1n << 61n, 3),
  ]) {
    const machine = new Machine();
    t.is(
      machine.statusOf(() => request(machine.runtime)),
      1,
    );
    t.is(machine.stderr, "Error: out of memory\n");
  }
});

test("a grown array keeps its items and is zero after them", (t) => {
  const machine = new Machine();
  machine.bytes(layout.NURSERY_START, 0x10000).fill(0xff);
  for (const shift of [0, 2, 3]) {
    for (const [used, wanted] of [0, 1, 3, 5, 40].map((count) => [count, count * 2 + 1])) {
      const old = machine.runtime.newBytes(BigInt((used + 1) << shift));
      machine.runtime.fillBytes(old, 0n, 7n, BigInt((used + 1) << shift));
      const grown = machine.runtime.growArray(old, layout.KIND_BYTES, used << shift, BigInt(wanted), shift);
      t.deepEqual(machine.readBytes(grown), Buffer.alloc(wanted << shift).fill(7, 0, used << shift));
    }
  }
});

test("kindOf tells every form of value", (t) => {
  const machine = new Machine();
  const float = (number) => new BigInt64Array(Float64Array.of(number).buffer)[0] + (1n << 49n);
  const kinds = (...values) => values.map((value) => machine.runtime.kindOf(BigInt(value)));
  t.deepEqual(kinds(0, layout.FALSE_ADDRESS, layout.TRUE_ADDRESS, layout.CHARACTERS_ADDRESS), [
    layout.KIND_ABSENT,
    layout.KIND_FALSE,
    layout.KIND_TRUE,
    layout.KIND_STRING,
  ]);
  const ints = [boxInt(-(2 ** 48)), boxInt(2 ** 48 - 1), machine.runtime.boxWideInt(1n << 48n)];
  t.deepEqual(new Set(kinds(...ints)), new Set([layout.KIND_INT]));
  t.deepEqual(new Set(kinds(...[0, -0, -Infinity, NaN].map(float))), new Set([layout.KIND_FLOAT]));
});
