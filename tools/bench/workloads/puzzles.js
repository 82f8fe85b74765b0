const rounds = Number(process.argv[2]);
let checksum = 0;

const QUEENS = 9;
const columns = new Array(QUEENS).fill(false);
const rising = new Array(2 * QUEENS).fill(false);
const falling = new Array(2 * QUEENS).fill(false);
let solutions = 0;

function place(row) {
  if (row === QUEENS) {
    solutions++;
    return;
  }
  for (let column = 0; column < QUEENS; column++) {
    if (!columns[column] && !rising[row + column] && !falling[row - column + QUEENS]) {
      columns[column] = rising[row + column] = falling[row - column + QUEENS] = true;
      place(row + 1);
      columns[column] = rising[row + column] = falling[row - column + QUEENS] = false;
    }
  }
}

for (let round = 0; round < rounds; round++) {
  const limit = 300000 + round;
  const composite = new Array(limit + 1).fill(false);
  const primes = [];
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue;
    primes.push(n);
    for (let multiple = n * n; multiple <= limit; multiple += n) composite[multiple] = true;
  }

  let first = "";
  let second = "";
  for (let i = 0; i < 600; i++) {
    first += "acgt"[(primes[i + round] >> 1) % 4];
    second += "acgt"[(primes[2 * i] >> 2) % 4];
  }
  const table = Array.from({ length: 601 }, (_, i) => new Array(601).fill(i));
  for (let j = 0; j <= 600; j++) table[0][j] = j;
  for (let i = 1; i <= first.length; i++) {
    for (let j = 1; j <= second.length; j++) {
      const change = table[i - 1][j - 1] + (first[i - 1] === second[j - 1] ? 0 : 1);
      table[i][j] = Math.min(change, Math.min(table[i - 1][j], table[i][j - 1]) + 1);
    }
  }

  const side = 48;
  let board = [];
  for (let y = 0; y < side; y++) {
    const row = [];
    for (let x = 0; x < side; x++) row.push((primes[y * side + x + round] % 3) - 1);
    board.push(row);
  }
  let alive = 0;
  for (let generation = 0; generation < 20; generation++) {
    const next = [];
    for (let y = 0; y < side; y++) {
      const row = [];
      for (let x = 0; x < side; x++) {
        let around = -board[y][x];
        for (const dy of [-1, 0, 1]) {
          for (const dx of [-1, 0, 1]) around += board[(y + dy + side) % side][(x + dx + side) % side];
        }
        row.push(around === 3 || (around === 2 && board[y][x] === 1) ? 1 : 0);
        alive += row[row.length - 1];
      }
      next.push(row);
    }
    board = next;
  }

  place(0);
  checksum = (checksum * 31 + primes.length + table[600][600] + alive + solutions) % 16777213;
}
console.log(checksum);
