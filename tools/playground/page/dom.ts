/** The page's elements. Whatever comes from a program or a link enters them as text nodes, never as markup. */

const byId = <Found extends HTMLElement = HTMLElement>(id: string): Found => document.getElementById(id) as Found;

export const elements = {
  language: byId<HTMLSelectElement>("language"),
  example: byId<HTMLSelectElement>("example"),
  run: byId<HTMLButtonElement>("run"),
  stop: byId<HTMLButtonElement>("stop"),
  share: byId<HTMLButtonElement>("share"),
  download: byId<HTMLButtonElement>("download"),
  editor: byId("editor"),
  output: byId("output"),
  problems: byId("problems"),
  problemCount: byId("problem-count"),
  wat: byId("wat"),
  args: byId<HTMLInputElement>("arguments"),
  input: byId<HTMLTextAreaElement>("input"),
  status: byId("status"),
  figures: byId("figures"),
};

export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

export function setStatus(text: string, tone: "plain" | "busy" | "good" | "bad" = "plain"): void {
  elements.status.textContent = text;
  elements.status.className = tone;
}
