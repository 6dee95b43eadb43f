// The table of vertices, and which of them match the search.
const texts = [["vertex", data.labels], ...(data.names ? [["name", data.names]] : [])];
const columns = [...texts, ...Object.entries(data.columns)];
const searched = vertices.map((v) => texts.map(([, text]) => text[v].toLowerCase()));
const table = { by: columns.findLast(([name]) => name === data.order), sign: -1, rows: data.rows };

const isText = (column) => texts.includes(column);
const cellOf = (column, v) => (isText(column) ? column[1][v] : figureOf(column[0], v));
const query = () => find("#search").value.trim().toLowerCase();

// Return the vertices that match the search, in the table's order.
function matches() {
  const wanted = query();
  const found = vertices.filter((v) => searched[v].some((text) => text.includes(wanted)));
  const values = table.by[1];
  if (!isText(table.by)) return found.sort((v, w) => table.sign * (values[v] - values[w]));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return found.sort((v, w) => table.sign * compare(values[v], values[w]));
}

function heading(column, at) {
  const onclick = () => {
    const firstSign = isText(column) ? 1 : -1;
    table.sign = table.by === column ? -table.sign : firstSign;
    table.by = column;
    keepingFocus(drawTable);
  };
  const cell = element("th", {}, element("button", { onclick, id: `heading-${at}` }, column[0]));
  cell.classList.toggle("text", isText(column));
  if (table.by === column) cell.ariaSort = table.sign > 0 ? "ascending" : "descending";
  return cell;
}

function drawTable() {
  find("thead tr").replaceChildren(...columns.map(heading));
  const found = matches();
  find("tbody").replaceChildren();
  for (const vertex of found.slice(0, table.rows)) {
    const cells = columns.map((column) => {
      const text = cellOf(column, vertex);
      if (!isText(column)) return element("td", {}, text);
      return element("td", { className: "text" }, linkTo(vertex, text, column[0]));
    });
    const className = vertex === place.chosen ? "chosen" : "";
    find("tbody").append(element("tr", { className }, ...cells));
  }
  const listed = `${figure(Math.min(table.rows, found.length))} of ${figure(found.length)}`;
  find("#listed").textContent = `The table shows ${listed}${query() ? " that match" : ""}.`;
  find("#more").hidden = table.rows >= found.length;
}

find("table").classList.toggle("with-names", data.names !== null);
find("#more").onclick = () => {
  table.rows += 100;
  drawTable();
};
