/** Ties the playground's parts together. */
import { messageOf } from "../../host/failure.js";
import type { Language, Source } from "../workers/protocol.js";
import { elements, setStatus } from "./dom.js";
import { createWatView, Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { fromFragment, LINK_PREFIX, parseProgram, type Program, toFragment } from "./link.js";
import { showProblems } from "./problems.js";
import { isSameSource, Runner, startCompiler } from "./runner.js";
import { Tabs } from "./tabs.js";

const DRAFT_KEY = "aria-playground-draft";
/** The pause in typing after which the source is checked. */
const CHECK_DELAY_MILLISECONDS = 300;

const editor = new Editor(elements.editor, onEdit);
const setWat = createWatView(elements.wat);
const tabs = new Tabs(() => void showWat());
/** A worker of its own, so that a check never holds up a run. */
const checker = startCompiler();
const runner = new Runner(() => {
  elements.download.disabled = runner.module === undefined;
  void showWat();
});

function currentProgram(): Program {
  return { ...editor.source, args: elements.args.value, input: elements.input.value };
}

function open({ args = "", input = "", ...source }: Source & Partial<Program>): void {
  runner.reset();
  elements.args.value = args;
  elements.input.value = input;
  elements.language.value = source.language;
  const examples = EXAMPLES.filter(({ language }) => language === source.language);
  const own = Object.assign(new Option("Your program", ""), { hidden: true });
  elements.example.replaceChildren(own, ...examples.map(({ title }) => new Option(title)));
  showProblems(editor, []);
  editor.source = source;
  onEdit();
}

const currentExample = () => EXAMPLES.find((example) => isSameSource(example, editor.source));

function chooseLanguage(language: Language): void {
  const first = EXAMPLES.find((example) => example.language === language)!;
  open(currentExample() === undefined ? { ...currentProgram(), language } : first);
}

let checkTimer: number | undefined;
let isChecking = false;

function onEdit(): void {
  elements.example.value = currentExample()?.title ?? "";
  saveDraft();
  clearTimeout(checkTimer);
  checkTimer = window.setTimeout(() => void check(), CHECK_DELAY_MILLISECONDS);
}

async function check(): Promise<void> {
  if (isChecking) return;
  isChecking = true;
  const { source } = editor;
  const diagnostics = await checker
    .call("check", source)
    .catch((error: unknown) => [{ severity: "error", message: messageOf(error) } as const]);
  isChecking = false;
  if (isSameSource(source, editor.source)) showProblems(editor, diagnostics);
  else await check();
}

/** The draft belongs to this tab and outlives a reload. A link in the address bar would hide it, so that goes. */
function saveDraft(): void {
  try {
    sessionStorage.setItem(DRAFT_KEY, JSON.stringify(currentProgram()));
  } catch {
    // Storage is forbidden or full.
  }
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
}

function loadDraft(): Program | undefined {
  try {
    return parseProgram(sessionStorage.getItem(DRAFT_KEY) ?? "");
  } catch {
    return undefined;
  }
}

/** A link's program is shown, and runs only when asked. */
async function openLink(fragment: string): Promise<void> {
  if (!fragment.startsWith(LINK_PREFIX)) return;
  try {
    open(await fromFragment(fragment));
    history.replaceState(null, "", fragment);
  } catch (error) {
    setStatus(`Not opened: ${messageOf(error)}`, "bad");
  }
}

async function share(): Promise<void> {
  try {
    history.replaceState(null, "", await toFragment(currentProgram()));
  } catch (error) {
    return setStatus(`Not shared: ${messageOf(error)}`, "bad");
  }
  try {
    await navigator.clipboard.writeText(location.href);
    setStatus("Link copied", "good");
  } catch {
    setStatus("The link is in the address bar", "good");
  }
}

async function showWat(): Promise<void> {
  if (tabs.current !== "wat") return;
  const { module } = runner;
  setWat(module === undefined ? ";; Run the program to see its module here." : ";; Disassembling…");
  const text = await runner.wat().catch((error: unknown) => `;; Error: ${messageOf(error)}`);
  if (text !== undefined && runner.module === module) setWat(text);
}

function download(): void {
  const href = URL.createObjectURL(new Blob([runner.module as BlobPart], { type: "application/wasm" }));
  Object.assign(document.createElement("a"), { href, download: "main.wasm" }).click();
  URL.revokeObjectURL(href);
}

function run(): void {
  if (tabs.current !== "wat") tabs.show("output");
  void runner.run(currentProgram());
}

elements.run.addEventListener("click", run);
elements.stop.addEventListener("click", () => runner.stop());
elements.share.addEventListener("click", () => void share());
elements.download.addEventListener("click", download);
elements.language.addEventListener("change", () => chooseLanguage(elements.language.value as Language));
elements.example.addEventListener("change", () =>
  open(
    EXAMPLES.find(({ title, language }) => title === elements.example.value && language === editor.source.language)!,
  ),
);
for (const field of [elements.args, elements.input]) field.addEventListener("input", saveDraft);
addEventListener("hashchange", () => void openLink(location.hash));
// Captured, because the editor has a use of its own for this key.
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  },
  { capture: true },
);

const link = location.hash;
open(loadDraft() ?? EXAMPLES[0]);
void openLink(link);
