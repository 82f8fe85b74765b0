export type Tab = "output" | "problems" | "wat" | "input";

const TABS: readonly Tab[] = ["output", "problems", "wat", "input"];
const STEPS: Readonly<Record<string, number | undefined>> = { ArrowLeft: -1, ArrowRight: 1 };

const buttonOf = (tab: Tab): HTMLElement => document.getElementById(`${tab}-tab`)!;

export class Tabs {
  current: Tab = "output";

  constructor(private readonly onShow: (tab: Tab) => void) {
    for (const [at, tab] of TABS.entries()) {
      buttonOf(tab).addEventListener("click", () => this.show(tab));
      buttonOf(tab).addEventListener("keydown", ({ key }) => {
        if (STEPS[key] === undefined) return;
        this.show(TABS.at((at + STEPS[key]) % TABS.length)!);
        buttonOf(this.current).focus();
      });
    }
  }

  show(wanted: Tab): void {
    this.current = wanted;
    for (const tab of TABS) {
      const button = buttonOf(tab);
      button.setAttribute("aria-selected", String(tab === wanted));
      button.tabIndex = tab === wanted ? 0 : -1;
      document.getElementById(button.getAttribute("aria-controls")!)!.hidden = tab !== wanted;
    }
    this.onShow(wanted);
  }
}
