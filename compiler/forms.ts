/** Lays out syntax trees as nested lists, each on one line if it fits. */

/** `width` is the length of the list when it is written on one line. */
export type Form = string | { readonly items: readonly Form[]; readonly width: number };

const LINE_WIDTH = 100;

export function printForms(forms: readonly Form[]): string {
  return forms.map((form) => `${layOut(form, "")}\n`).join("");
}

/** Makes a list of the parts, leaving out those that are undefined and splicing in arrays. */
export function list(...parts: (Form | Form[] | undefined)[]): Form {
  const items = parts.flatMap((part) => part ?? []);
  return {
    items,
    width: items.reduce((sum, item) => sum + 1 + (typeof item === "string" ? item.length : item.width), 1),
  };
}

function layOut(form: Form, indentation: string): string {
  if (typeof form === "string") return form;
  const inner = `${indentation}  `;
  const fits = indentation.length + form.width <= LINE_WIDTH;
  let text = "";
  for (const [index, item] of form.items.entries()) {
    // A name that follows the first word stays beside it.
    const beside = fits || (index === 1 && typeof item === "string");
    text += (index === 0 ? "" : beside ? " " : `\n${inner}`) + layOut(item, fits ? "" : inner);
  }
  return `(${text})`;
}
