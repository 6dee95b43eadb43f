// Fit a name into its box. Names mostly begin alike, as in one Maven group, so the start goes first.

// Let a line break after punctuation, where it is least in the way.
function withBreaks(text) {
  return text.split(/(?<=[/.:_-])(?!\d)|(?=@)/).flatMap((piece) => [piece, element("wbr", {})]);
}

// Yield the name, and then ever shorter forms of it.
function* formsOf(name) {
  yield name;
  const unversioned = name.replace(/(?<=.)@[^/@]*$/, "");
  const start = unversioned.slice(0, -1).lastIndexOf("/") + 1;
  if (start > 0) yield name.slice(start);
  const letters = [...unversioned.slice(start)];
  yield letters.join("");
  for (let kept = Math.min(letters.length - 2, 200); kept > 0; kept -= 1 + (kept >> 3)) {
    yield `\u2026${letters.slice(-kept).join("")}`;
  }
}

// `box` is in the page. The figure gives way if the name would otherwise lose more than its group.
function fitLabel(box, name, mayCut) {
  const [label, number] = box.children;
  const isOneLine = box.classList.contains("one-line");
  const fits = () =>
    label.scrollWidth <= label.clientWidth &&
    box.scrollHeight <= box.clientHeight &&
    box.scrollWidth <= box.clientWidth;
  const write = (text) => label.replaceChildren(...(isOneLine ? [text] : withBreaks(text)));
  // A figure that is cut off would read as another.
  if (number && number.scrollWidth > number.clientWidth) number.hidden = true;
  for (const form of formsOf(name)) {
    const isCut = form.startsWith("\u2026");
    if (isCut && number && !number.hidden) {
      number.hidden = true;
      return fitLabel(box, name, mayCut);
    }
    if (isCut && !mayCut) return write(name);
    write(form);
    if (fits()) return;
  }
}
