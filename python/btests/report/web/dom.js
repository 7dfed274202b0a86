// Building blocks. Text reaches the page only as text nodes and attribute values, never as markup.

/** An element: el("p.note", {title: "..."}, ...children). Empty children are left out, arrays are spread. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;

export const address = (view, parameters) => `#${view}${parameters ? `?${new URLSearchParams(parameters)}` : ""}`;
export const link = (label, view, parameters) => el("a", { href: address(view, parameters) }, label);

export const heading = (title, lead) => el("div.heading", el("h1", title), lead && el("p.lead", lead));
export const card = (title, lead, ...body) => el("section.card", el("h2", title), lead && el("p.lead", lead), body);
export const pair = (...cards) => el("div.pair", cards);
export const note = (...children) => el("p.note", children);
export const empty = (...children) => el("p.empty", children);
export const banner = (...children) => el("p.banner", children);
export const code = (text) => el("code", text);

/** A text of the package's own, whose names stand in backticks. */
export const withCode = (text) => text.split("`").map((part, index) => (index % 2 ? code(part) : part));

/** `tone` is good, warn, bad or plain. */
export const badge = (label, tone = "plain") => el(`span.badge.${tone}`, label);

export const tiles = (...items) => el("div.tiles", items);
export const tile = (label, value, detail) =>
  el("div.tile", el("div.label", label), el("div.value", value), detail && el("div.detail", detail));

export const facts = (pairs) =>
  el(
    "dl.facts",
    pairs.map(([name, value]) => el("div", el("dt", name), el("dd", value))),
  );

/** Options for `choice` whose labels are their values. */
export const named = (values) => values.map((value) => [value, String(value)]);

/** A labelled drop-down list of [value, label]. */
export function choice(label, options, current, onChoose) {
  const select = el(
    "select",
    { "aria-label": label, onchange: () => onChoose(options[select.selectedIndex][0]) },
    options.map(([value, text]) => el("option", { selected: value === current }, text)),
  );
  return el("label.choice", el("span", label), select);
}

/** A part of the page that is drawn anew when `draw` calls its second argument with changes to the state. */
export function stateful(initial, draw) {
  const holder = el("div.stack");
  const show = (state) => {
    const focused = document.activeElement?.getAttribute("aria-label");
    fill(
      holder,
      draw(state, (changes) => show({ ...state, ...changes })),
    );
    if (focused) holder.querySelector(`[aria-label="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  };
  show(initial);
  return holder;
}
