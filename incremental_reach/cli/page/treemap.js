// The tree of dominators as nested boxes.
const HUES = [213, 25, 140, 350, 255, 48, 184, 300];
const DEEPEST = 4;

class Treemap {
  // `go` takes the reader to a vertex and a view.
  constructor(go) {
    this.go = go;
    this.chosen = -1;
  }

  // Return what the whole picture would show of a view, with a place for each.
  arrange(view) {
    const { clientWidth: width, clientHeight: height } = find("#treemap");
    const inner = innerOf({ x: 0, y: 0, width, height });
    const parts = partsIn(view);
    const placed = placeParts(view, parts, inner);
    // A group that is opened should not be mostly one group again.
    const rest = placed.at(-1)?.part;
    const isCrowd = view.from !== undefined && rest?.members && 2 * rest.size > sumOf(parts);
    return placed.length && !isCrowd ? placed : placeParts(view, inGroups(view, parts), inner);
  }

  // Return the view in which a vertex has a readable box among its neighbours, or else its own.
  viewAround(vertex) {
    if (vertex === outermost) return { vertex };
    const holder = data.dominators[vertex];
    let view = { vertex: holder, inChain: chainBelow(holder).includes(vertex) };
    const holdsIt = ({ part }) => part.members?.some((member) => member.vertex === vertex);
    for (let group; (group = this.arrange(view).find(holdsIt)); ) view = group.part.view;
    const own = this.arrange(view).find(({ part }) => part.vertex === vertex);
    return sizes[vertex] === 0 || (own && isReadable(own.place)) ? view : { vertex };
  }

  show(view, chosen) {
    this.chosen = chosen;
    const trail = trailOf(view);
    const steps = trail.map((part, at) => {
      const onclick = () => this.go(chosen, part.view);
      return element("button", { onclick, id: `trail-${at}` }, part.label);
    });
    if (steps.length > 6) steps.splice(1, steps.length - 5, element("span", {}, "\u2026"));
    find("#trail").replaceChildren(...steps);
    find("#treemap").replaceChildren();
    const { clientWidth: width, clientHeight: height } = find("#treemap");
    const placed = this.arrange(view);
    const frame = trail.at(-1);
    this.addBox(frame, { x: 0, y: 0, width, height }, 0, HUES[0], true);
    placed.forEach(({ part, place }, at) => this.draw(part, place, 1, HUES[at % HUES.length]));
    find("#remark").textContent = this.remarkOn(view, frame, placed);
    this.offerSmallest(placed.find(({ place }) => !isReadable(place))?.part);
  }

  remarkOn(view, frame, placed) {
    if (!vertices.length) return "There are no boxes, since the graph has no vertices.";
    if (frame.size === 0) return `There are no boxes here, since the ${data.unit} is 0.`;
    if (this.chosen >= 0 && sizes[this.chosen] === 0) {
      return `${nameOf(this.chosen)} has no box, since its ${data.unit} is 0.`;
    }
    if (!placed.length) return `This box is empty, since ${frame.label} alone makes up its size.`;
    if (view.from !== undefined) {
      const around = trailOf(view).at(-2).label;
      return `These are some of the smaller boxes in ${around}. They need not be related.`;
    }
    if (view.inChain) return "Each box in a chain has only its vertex's own share.";
    return "";
  }

  // A box in proportion may be too small to read or to click.
  offerSmallest(part) {
    const button = find("#smallest");
    button.hidden = !part?.view;
    if (button.hidden) return;
    button.textContent = `Open the smallest box: ${part.label}`;
    button.onclick = () => this.open(part, true);
  }

  draw(part, place, depth, hue) {
    const inner = innerOf(place);
    const isVertex = part.vertex !== undefined && !part.isInChain;
    const hasRoom = place.width >= 2 * LEAST_WIDTH && inner.height >= LINE && depth < DEEPEST;
    const parts = isVertex && hasRoom ? partsIn(part.view) : [];
    const placed = placeParts(part.view, parts, inner);
    this.addBox(part, place, depth, hue, placed.length > 0);
    for (const inside of placed) this.draw(inside.part, inside.place, depth + 1, hue);
  }

  addBox(part, place, depth, hue, isOpen) {
    const { x, y, width, height } = place;
    const title = `${part.label}\n${part.isInChain ? "its own share" : data.unit}: ${sizeText(part)}`;
    const box = element("div", { className: "box", title });
    const isChosen = part.vertex >= 0 && part.vertex === this.chosen;
    // An open box has only one line, for both its label and its figure.
    box.classList.toggle("one-line", isOpen || height < 2 * LINE);
    box.classList.toggle("group", part.vertex === undefined);
    box.classList.toggle("chosen", isChosen);
    const colour = depth === 0 ? 8 : part.vertex === undefined ? 15 : 55;
    box.style.cssText = `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
    box.style.background = `hsl(${hue} ${colour}% ${depth ? 70 + 6 * depth : 93}%)`;
    if (part.view) this.makeButton(box, part);
    find("#treemap").append(box);
    if (width < 2 * LINE + 4 || height < LINE - 2) return;
    box.append(element("span", {}));
    // Where each vertex counts 1, that number on every leaf says nothing.
    if (part.size !== 1 || data.unit !== "exclusive count") box.append(element("b", {}, sizeText(part)));
    fitLabel(box, part.label, part.vertex >= 0);
  }

  makeButton(box, part) {
    Object.assign(box, { tabIndex: 0, role: "button", ariaLabel: part.label });
    if (part.vertex >= 0) box.id = `box-${part.vertex}`;
    box.onclick = () => this.open(part);
    box.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.open(part);
    };
  }

  // A vertex with nothing in it is chosen where it stands, unless it is too small there.
  open(part, isTooSmall = false) {
    const chosen = part.vertex >= 0 ? part.vertex : this.chosen;
    this.go(chosen, isTooSmall || partsIn(part.view).length ? part.view : undefined);
    for (const shown of ["#treemap", "#trail"]) find(shown).scrollIntoView({ block: "nearest" });
  }
}

const innerOf = ({ x, y, width, height }) => ({
  x: x + 3,
  y: y + LINE,
  width: width - 6,
  height: height - LINE - 3,
});

// Give each part that is large enough a place, and the others one together.
function placeParts(view, parts, space) {
  const { places, rest } = layOut(parts, space);
  const placed = places.map((place, at) => ({ part: parts[at], place }));
  if (rest) placed.push({ part: groupOf(view, parts.slice(places.length)), place: rest });
  return placed;
}
