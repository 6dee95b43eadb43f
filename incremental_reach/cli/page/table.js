// The table of vertices, and which of them match the search.
const texts = [["vertex", data.labels], ...(data.names ? [["name", data.names]] : [])];
const columns = [...texts, ...Object.entries(data.columns)];
const folded = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const searched = vertices.map((v) => texts.map(([, text]) => folded(text[v])));
const firstOrder = columns.findLast(([name]) => name === data.order);
const table = { by: firstOrder, sign: -1, rows: data.rows };

const isText = (column) => texts.includes(column);
const cellOf = (column, v) => (isText(column) ? column[1][v] : figureOf(column[0], v));
const query = () => folded(find("#search").value.trim());

// Return what the address says of the table.
function tableFields() {
  const fields = {};
  if (query()) fields.search = find("#search").value;
  if (table.by !== firstOrder || table.sign > 0) {
    fields[table.sign > 0 ? "up" : "down"] = columns.indexOf(table.by);
  }
  if (table.rows !== data.rows) fields.rows = table.rows;
  return fields;
}

function setTable(fields) {
  find("#search").value = fields.get("search") ?? "";
  table.by = columns[parseInt(fields.get("up") ?? fields.get("down"))] ?? firstOrder;
  table.sign = fields.has("up") ? 1 : -1;
  table.rows = /^\d+$/.test(fields.get("rows")) ? Number(fields.get("rows")) : data.rows;
}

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
    writeAddress(true);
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
  // On a narrow screen the names stay in place, and the sorted column moves in beside them.
  const frame = find(".wide");
  const sorted = find("th[aria-sort]").getBoundingClientRect();
  frame.scrollLeft += sorted.right - frame.getBoundingClientRect().right;
  find("#sideways").hidden = frame.scrollWidth <= frame.clientWidth;
}

find("table").classList.toggle("with-names", data.names !== null);
find("#more").onclick = () => {
  const firstNew = table.rows;
  table.rows += 100;
  drawTable();
  writeAddress(true);
  [...find("tbody").rows[firstNew].querySelectorAll("button")].at(-1).focus();
};
