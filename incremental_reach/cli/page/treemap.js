// The tree of dominators as nested boxes. A part is a vertex, or a group that stands in a vertex.
const HUES = [213, 25, 140, 350, 255, 48, 184, 300];
const LONG_CHAIN = 8;
const GROUPS_IN_A_CROWD = 12;

const sizes = data.columns[data.unit].map(Number);
const children = new Map([-1, ...vertices].map((vertex) => [vertex, []]));
for (const vertex of vertices) children.get(data.dominators[vertex]).push(vertex);

function partOf(vertex) {
  if (vertex < 0) return { vertex, label: "all", size: Number(data.whole), shown: data.whole };
  return { vertex, label: nameOf(vertex), size: sizes[vertex], shown: data.columns[data.unit][vertex] };
}

function groupOf(parts) {
  if (parts.length === 1) return parts[0];
  const number = parts.reduce((sum, part) => sum + (part.number ?? 1), 0);
  const hasItself = parts.some((part) => part.isOwnWeight);
  const label = hasItself ? `itself and ${figure(number - 1)} more` : `${figure(number)} others`;
  return { label, size: sumOf(parts), parts, number };
}

// In a river each vertex holds nearly all of the next. Such a chain shares one box.
function chainBelow(vertex) {
  const chain = [];
  while (vertex >= 0) {
    const most = (2 * sizes[vertex]) / 3;
    vertex = children.get(vertex).find((child) => sizes[child] > most) ?? -1;
    if (vertex >= 0) chain.push(vertex);
  }
  return chain.length >= LONG_CHAIN ? chain : [];
}

function partsIn(part) {
  if (part.vertex === undefined) return part.parts ?? [];
  const chain = new Set(chainBelow(part.vertex));
  const inside = [part.vertex, ...chain].flatMap((vertex) => children.get(vertex));
  const parts = inside.filter((vertex) => !chain.has(vertex)).map(partOf);
  const weigh = (some) => some.reduce((sum, vertex) => sum + Number(data.weights[vertex] ?? 0), 0);
  parts.push({ label: "itself", size: weigh([part.vertex]), isOwnWeight: true });
  const label = `a chain of ${figure(chain.size)}`;
  parts.push({ label, size: weigh([...chain]), number: chain.size });
  const missing = part.size - sumOf(parts);
  if (missing > part.size * 1e-9) parts.push({ label: "not on this page", size: missing });
  const seen = parts.filter((one) => one.size > 0).sort((one, other) => other.size - one.size);
  return seen.length === 1 && seen[0].isOwnWeight ? [] : seen;
}

// Parts that are all too small even for the whole picture open in several groups.
function inGroups(parts) {
  const each = Math.ceil(parts.length / GROUPS_IN_A_CROWD);
  const starts = [...parts.keys()].filter((at) => at % each === 0);
  const groups = starts.map((at) => groupOf(parts.slice(at, at + each)));
  for (const group of groups.filter((one) => one.parts)) {
    group.label = `${group.parts[0].label} and ${figure(group.parts.length - 1)} more`;
  }
  return groups;
}

class Treemap {
  // `onChoice` hears of each vertex whose box is clicked.
  constructor(onChoice) {
    this.onChoice = onChoice;
    this.chosen = -1;
    const tops = children.get(-1);
    this.top = tops.length === 1 && sizes[tops[0]] === Number(data.whole) ? [] : [partOf(-1)];
    this.trail = this.top.length ? this.top : [partOf(tops[0])];
  }

  // Show a vertex's box inside its dominator's or, if it is too small there, by itself.
  locate(vertex) {
    this.chosen = vertex;
    const trail = [...this.top, ...chainTo(vertex, data.dominators).map(partOf)];
    if (trail.length > 1) this.show(trail.slice(0, -1));
    if (trail.length === 1 || !find(".box.chosen")) this.show(trail);
  }

  show(trail) {
    this.trail = trail;
    const steps = trail.map((part, at) =>
      element("button", { onclick: () => this.show(trail.slice(0, at + 1)) }, part.label),
    );
    if (steps.length > 6) steps.splice(1, steps.length - 5, element("span", {}, "\u2026"));
    find("#trail").replaceChildren(...steps);
    const { clientWidth: width, clientHeight: height } = find("#treemap");
    find("#treemap").replaceChildren();
    this.draw(trail, { x: 0, y: 0, width, height }, 0, HUES[0]);
  }

  draw(trail, place, depth, hue) {
    const part = trail.at(-1);
    const { x, y, width, height } = place;
    const inner = { x: x + 3, y: y + LINE, width: width - 6, height: height - LINE - 3 };
    // An open box has only one line, for both its label and its figure.
    const mayOpen = depth === 0 || (part.vertex !== undefined && width >= 2 * LEAST_WIDTH && depth < 4);
    let parts = mayOpen && inner.height >= LINE ? partsIn(part) : [];
    let { places, rest } = layOut(parts, inner);
    if (depth === 0 && !places.length) {
      parts = inGroups(parts);
      ({ places, rest } = layOut(parts, inner));
    }
    this.addBox(trail, place, depth, hue, places.length > 0);
    if (!places.length) return;
    if (places.length < parts.length) {
      parts = [...parts.slice(0, places.length), groupOf(parts.slice(places.length))];
      places.push(rest);
    }
    for (const [at, inside] of parts.entries()) {
      this.draw([...trail, inside], places[at], depth + 1, depth ? hue : HUES[at % HUES.length]);
    }
  }

  addBox(trail, { x, y, width, height }, depth, hue, isOpen) {
    const part = trail.at(-1);
    const size = figure(part.shown ?? part.size);
    const title = `${part.label}\n${data.unit}: ${size}`;
    const box = element("div", { className: "box", title }, element("span", {}, part.label));
    // Where each vertex counts 1, that number on every leaf says nothing.
    if (part.size !== 1 || data.unit !== "exclusive count") box.append(element("b", {}, size));
    box.classList.toggle("one-line", isOpen || height < 2 * LINE);
    box.classList.toggle("group", part.vertex === undefined);
    box.classList.toggle("chosen", part.vertex >= 0 && part.vertex === this.chosen);
    const colour = depth === 0 ? 8 : part.vertex === undefined ? 15 : 55;
    box.style.cssText = `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
    box.style.background = `hsl(${hue} ${colour}% ${depth ? 70 + 6 * depth : 93}%)`;
    box.onclick = () => this.open(trail);
    find("#treemap").append(box);
  }

  open(trail) {
    const part = trail.at(-1);
    if (part.vertex >= 0) {
      this.chosen = part.vertex;
      this.onChoice(part.vertex);
    }
    this.show(partsIn(part).length ? trail : this.trail);
  }
}
