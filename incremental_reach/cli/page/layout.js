// Rectangles for parts that are sorted by size, largest first. None is too small to read.
const LINE = 20;
const LEAST_WIDTH = 68;

const sumOf = (parts) => parts.reduce((sum, part) => sum + part.size, 0);

// Return rectangles for as many parts as are large enough, and one below them for the rest.
function layOut(parts, { x, y, width, height }) {
  const total = sumOf(parts);
  const leastSize = (total * 2 * LINE * LEAST_WIDTH) / (width * height);
  let count = parts.filter((part) => part.size >= leastSize).length;
  for (; count > 0; count--) {
    const large = parts.slice(0, count);
    const share = 1 - sumOf(large) / total;
    const below = count < parts.length ? Math.max(LINE, height * share) : 0;
    const places = squarified(large, x, y, width, height - below);
    if (places.every((place) => place.width >= LEAST_WIDTH && place.height >= LINE)) {
      return { places, rest: { x, y: y + height - below, width, height: below } };
    }
  }
  return { places: [], rest: { x, y, width, height } };
}

// The method of Bruls, Huizing and van Wijk: a row grows while that makes its boxes squarer.
function squarified(parts, x, y, width, height) {
  const scale = (width * height) / sumOf(parts);
  const places = [];
  while (places.length < parts.length) {
    const side = Math.min(width, height);
    const thickness = (row) => (scale * sumOf(row)) / side;
    const worstShape = (row) => {
      const square = thickness(row) ** 2 / scale;
      return Math.max(row[0].size / square, square / row.at(-1).size);
    };
    let row = [parts[places.length]];
    for (const part of parts.slice(places.length + 1)) {
      if (worstShape([...row, part]) > worstShape(row)) break;
      row = [...row, part];
    }
    const across = thickness(row);
    const isColumn = width >= height;
    let along = 0;
    for (const part of row) {
      const length = (side * part.size) / sumOf(row);
      if (isColumn) places.push({ x, y: y + along, width: across, height: length });
      else places.push({ x: x + along, y, width: length, height: across });
      along += length;
    }
    if (isColumn) [x, width] = [x + across, width - across];
    else [y, height] = [y + across, height - across];
  }
  return places;
}
