import calculator from "../../../examples/calculator.aria?raw";
import life from "../../../examples/life.aria?raw";
import mandelbrot from "../../../examples/mandelbrot.aria?raw";
import maze from "../../../examples/maze.aria?raw";
import mistakes from "../examples/mistakes.aria?raw";
import primes from "../examples/primes.ari?raw";
import ariTour from "../examples/tour.ari?raw";
import tour from "../examples/tour.aria?raw";
import type { Source } from "../workers/protocol.js";

export interface Example extends Source {
  readonly title: string;
}

/** The first of each language is where it starts. */
export const EXAMPLES: readonly Example[] = [
  { title: "A short tour", language: "aria", text: tour },
  { title: "Mandelbrot set", language: "aria", text: mandelbrot },
  { title: "Maze", language: "aria", text: maze },
  { title: "Game of Life", language: "aria", text: life },
  { title: "Calculator", language: "aria", text: calculator },
  { title: "Finding mistakes", language: "aria", text: mistakes },
  { title: "A short tour", language: "ari", text: ariTour },
  { title: "Primes", language: "ari", text: primes },
];
