class Random {
  constructor(seed) {
    this.state = seed;
  }
  below(limit) {
    this.state = (this.state * 69069 + 12345) % 2147483648;
    return Math.floor(this.state / 65536) % limit;
  }
}

class Graph {
  edges = new Map();
  connect(from, to, weight) {
    if (!this.edges.has(from)) this.edges.set(from, []);
    this.edges.get(from).push({ to, weight });
  }
  neighbours(node) {
    return this.edges.get(node) ?? [];
  }
}

class PriorityQueue {
  data = [];
  constructor(before) {
    this.before = before;
  }
  push(item) {
    const { data } = this;
    let at = data.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.before(item, data[parent]); parent = (at - 1) >> 1) {
      data[at] = data[parent];
      at = parent;
    }
    data[at] = item;
  }
  pop() {
    const { data } = this;
    const front = data[0];
    const item = data.pop();
    if (data.length === 0) return front;
    let at = 0;
    for (let child = 1; child < data.length; child = 2 * at + 1) {
      if (child + 1 < data.length && this.before(data[child + 1], data[child])) child++;
      if (!this.before(data[child], item)) break;
      data[at] = data[child];
      at = child;
    }
    data[at] = item;
    return front;
  }
}

const SIDE = 120;
const NODES = 4000;
const STEPS = [[0, 1], [1, 0], [0, -1], [-1, 0]];

function makeGrid(random) {
  const grid = [];
  for (let y = 0; y < SIDE; y++) {
    const row = [];
    for (let x = 0; x < SIDE; x++) row.push(random.below(10) < 3 && x + y > 2 ? "#" : ".");
    grid.push(row);
  }
  return grid;
}

function flood(grid) {
  const distance = grid.map(() => new Array(SIDE).fill(-1));
  const queue = [[0, 0]];
  let total = 0;
  distance[0][0] = 0;
  for (let head = 0; head < queue.length; head++) {
    const cell = queue[head];
    for (const step of STEPS) {
      const x = cell[0] + step[0];
      const y = cell[1] + step[1];
      if (x >= 0 && y >= 0 && x < SIDE && y < SIDE && grid[y][x] !== "#" && distance[y][x] < 0) {
        distance[y][x] = distance[cell[1]][cell[0]] + 1;
        total += distance[y][x];
        queue.push([x, y]);
      }
    }
  }
  return total;
}

function shortest(graph, start) {
  const best = new Map([[start, 0]]);
  const queue = new PriorityQueue((a, b) => a.cost < b.cost);
  queue.push({ node: start, cost: 0 });
  while (queue.data.length > 0) {
    const entry = queue.pop();
    if (entry.cost > best.get(entry.node)) continue;
    for (const edge of graph.neighbours(entry.node)) {
      const cost = entry.cost + edge.weight;
      if (cost < (best.get(edge.to) ?? Infinity)) {
        best.set(edge.to, cost);
        queue.push({ node: edge.to, cost });
      }
    }
  }
  let total = 0;
  for (const cost of best.values()) total += cost;
  return Math.trunc(total);
}

function visit(graph, node, seen, depth) {
  seen.add(node);
  if (depth === 0) return;
  for (const edge of graph.neighbours(node)) if (!seen.has(edge.to)) visit(graph, edge.to, seen, depth - 1);
}

const worlds = Number(process.argv[2]);
const random = new Random(7);
let checksum = 0;
for (let world = 0; world < worlds; world++) {
  const graph = new Graph();
  for (let i = 0; i < NODES * 3; i++) {
    const from = random.below(NODES);
    const to = random.below(NODES);
    graph.connect(from * 37, to * 37, 0.25 * (1 + random.below(40)));
  }
  const seen = new Set();
  visit(graph, 37, seen, 30);
  checksum = (checksum * 31 + flood(makeGrid(random)) + shortest(graph, 0) + seen.size) % 16777213;
}
console.log(checksum);
