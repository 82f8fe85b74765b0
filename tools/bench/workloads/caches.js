class Random {
  constructor(seed) {
    this.state = seed;
  }
  below(limit) {
    this.state = (this.state * 69069 + 12345) % 2147483648;
    return Math.floor(this.state / 65536) % limit;
  }
}

class Cache {
  links = new Map();
  newest = null;
  oldest = null;
  hits = 0;

  constructor(capacity) {
    this.capacity = capacity;
  }
  unlink(link) {
    if (link.newer !== null) link.newer.older = link.older;
    else this.newest = link.older;
    if (link.older !== null) link.older.newer = link.newer;
    else this.oldest = link.newer;
  }
  putFirst(link) {
    link.newer = null;
    link.older = this.newest;
    if (this.newest !== null) this.newest.newer = link;
    else this.oldest = link;
    this.newest = link;
  }
  fetch(key, compute) {
    let link = this.links.get(key);
    if (link !== undefined) {
      this.hits++;
      this.unlink(link);
    } else {
      if (this.links.size >= this.capacity) {
        const victim = this.oldest;
        this.unlink(victim);
        this.links.delete(victim.key);
      }
      link = { key, value: compute(key), newer: null, older: null };
      this.links.set(key, link);
    }
    this.putFirst(link);
    return link.value;
  }
}

const partitions = new Map();

function countPartitions(n, largest) {
  if (n === 0) return 1;
  if (largest === 0 || n < 0) return 0;
  const key = n * 1024 + largest;
  if (!partitions.has(key)) {
    partitions.set(key, (countPartitions(n - largest, largest) + countPartitions(n, largest - 1)) % 1000003);
  }
  return partitions.get(key);
}

function main() {
  const requests = Number(process.argv[2]);
  const random = new Random(11);
  const pages = new Cache(2000);
  const prices = new Cache(5000);
  const visits = new Map();
  let spent = 0;
  let checksum = 0;
  for (let i = 0; i < requests; i++) {
    const user = random.below(random.below(6000) + 1);
    const page = pages.fetch("/users/" + user, (path) => path.toUpperCase());
    spent += prices.fetch(random.below(9000), (item) => item * 0.5);
    visits.set(user % 500, (visits.get(user % 500) ?? 0) + page.length);
    if (i % 1000 === 0) {
      const ranking = [...visits.keys()].sort((a, b) => visits.get(b) - visits.get(a) || a - b);
      const counted = countPartitions((i / 1000) % 400, 300);
      checksum = (checksum * 31 + ranking[ranking.length >> 1] + counted) % 16777213;
    }
  }
  console.log(`${pages.hits} ${prices.hits} ${Math.trunc(spent)} ${checksum}`);
}

main();
