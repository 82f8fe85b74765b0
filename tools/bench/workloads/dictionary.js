// Dictionaries with Int keys, with String keys, and as records. Size: the number of sales.
"use strict";

let state = 1;

function below(limit) {
  state = (state * 69069 + 12345) & 0x7fffffff;
  return (state * limit / 2147483648) | 0;
}

const SYLLABLES = ["ka", "to", "mi", "ren", "su", "lo", "an", "dre", "vi", "po", "nel", "shi"];

function main() {
  const products = Array.from({ length: 5000 }, () =>
    Array.from({ length: below(4) + 1 }, () => SYLLABLES[below(12)]).join(""));

  const sales = parseInt(process.argv[2], 10);
  const sold = new Map();
  const customers = new Map();
  for (let i = 0; i < sales; i++) {
    const product = products[below(below(5000) + 1)];
    const amount = 1 + below(9);
    sold.set(product, (sold.get(product) ?? 0) + amount);

    const id = below(50000) * 7919;
    if (!customers.has(id)) customers.set(id, { visits: 0, spent: 0 });
    const customer = customers.get(id);
    customer.visits += 1;
    customer.spent += amount * product.length;
  }

  let weighted = 0;
  for (const [name, count] of sold) weighted += count * name.length;
  let best = 0;
  for (const record of customers.values()) best = Math.max(best, record.spent * record.visits);
  console.log(`${sold.size} ${customers.size} ${weighted} ${best}`);
}

main();
