// Rectangles whose areas are in proportion to some parts, which are sorted by size, largest first.
const LINE = 20;
const LEAST_WIDTH = 68;

const sumOf = (parts) => parts.reduce((sum, part) => sum + part.size, 0);
const isReadable = (place) => place.width >= LEAST_WIDTH && place.height >= LINE;

// Return readable rectangles for as many parts as can have one, and one more for the rest, if any.
function layOut(parts, { x, y, width, height }) {
  const leastSize = (sumOf(parts) * 2 * LINE * LEAST_WIDTH) / (width * height);
  for (let count = parts.filter((part) => part.size >= leastSize).length; count > 0; count--) {
    const boxes = parts.slice(0, count);
    if (count < parts.length) boxes.push({ size: sumOf(parts.slice(count)) });
    const sorted = [...boxes].sort((one, other) => other.size - one.size);
    const placed = squarified(sorted, x, y, width, height);
    const places = boxes.map((box) => placed[sorted.indexOf(box)]);
    if (places.slice(0, count).every(isReadable)) {
      return { places: places.slice(0, count), rest: places[count] };
    }
  }
  return { places: [] };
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
