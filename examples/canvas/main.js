import { load } from "./flock.aria";
import source from "./flock.aria?raw";

/** A page that has been hidden must not make one great leap. */
const LONGEST_STEP = 1 / 30;

const canvas = document.querySelector("canvas");
const context = canvas.getContext("2d");
const [count, countText, pause, cost] = ["count", "count-text", "pause", "cost"].map((id) =>
  document.getElementById(id),
);
document.getElementById("source").textContent = source;

const { exports: flock } = await load({
  host: {
    colour(hue) {
      context.fillStyle = `hsl(${Math.round(hue)} 90% 68%)`;
    },
    triangle(x1, y1, x2, y2, x3, y3) {
      context.beginPath();
      context.moveTo(x1, y1);
      context.lineTo(x2, y2);
      context.lineTo(x3, y3);
      context.fill();
    },
  },
});

function draw() {
  context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  flock.draw();
}

function resize() {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  flock.resize(canvas.clientWidth, canvas.clientHeight);
  draw();
}

function populate() {
  flock.populate(count.valueAsNumber);
  countText.value = count.value;
  draw();
}

let nextFrame;
let previousTime = 0;
let averageCost;

function animate(time) {
  const start = performance.now();
  flock.step(Math.min((time - previousTime) / 1000, LONGEST_STEP));
  draw();
  const spent = performance.now() - start;
  averageCost = 0.95 * (averageCost ?? spent) + 0.05 * spent;
  cost.textContent = `${averageCost.toFixed(1)} ms a frame`;
  previousTime = time;
  nextFrame = requestAnimationFrame(animate);
}

function setPlaying(playing) {
  cancelAnimationFrame(nextFrame);
  nextFrame = playing ? requestAnimationFrame(animate) : undefined;
  pause.textContent = playing ? "Pause" : "Play";
}

resize();
populate();
setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);

new ResizeObserver(resize).observe(canvas);
count.addEventListener("input", populate);
pause.addEventListener("click", () => setPlaying(nextFrame === undefined));
canvas.addEventListener("pointermove", (event) => flock.scare(event.offsetX, event.offsetY));
canvas.addEventListener("pointerleave", () => flock.calm());
