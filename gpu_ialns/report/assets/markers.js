// Markers keep their size on screen at any zoom, and step aside where they would hide each other.

const CELL = 26; // pixels; no two markers need more room than this
const MOST_TRIES = 600;
const GOLDEN_ANGLE = 2.39996;

class Marker {
  constructor(row, positions, kind, title, ...shapes) {
    this.position = positions[row];
    this.leader = svg("path", { class: "leader" });
    const halo = svg("ellipse", { class: "halo", rx: 17, ry: 17 });
    const mark = svg("g", { class: `mark ${kind}`, "data-row": row }, svg("title", {}, title), halo, shapes);
    this.body = svg("g", {}, mark);
    this.element = svg("g", { transform: `translate(${this.position})` }, this.leader, this.body);
  }

  // Moves the marker by an offset, with a line back to its true place.
  stepAside(offset) {
    const moved = offset.some(Boolean);
    if (!moved && !this.moved) return;
    this.moved = moved;
    this.body.setAttribute("transform", `translate(${offset})`);
    this.leader.setAttribute("d", moved ? `M0 0L${offset}` : "");
  }
}

// Moves each [marker, radius] to the first free spot on a spiral round its place.
function spread(markers, pixel) {
  const cells = new Map();
  const cellOf = (x, y) => [Math.floor(x / CELL), Math.floor(y / CELL)];
  function isFree(x, y, radius) {
    const [column, row] = cellOf(x, y);
    return [-1, 0, 1].every((right) =>
      [-1, 0, 1].every((down) =>
        (cells.get([column + right, row + down].join()) ?? []).every(
          (other) => Math.hypot(other.x - x, other.y - y) >= radius + other.radius,
        ),
      ),
    );
  }
  for (const [marker, radius] of markers) {
    const [x, y] = marker.position.map((along) => along / pixel);
    let [right, down] = [0, 0];
    for (let turn = 1; turn < MOST_TRIES && !isFree(x + right, y + down, radius); turn++) {
      const reach = 0.55 * radius * Math.sqrt(turn);
      [right, down] = [Math.cos, Math.sin].map((part) => reach * part(turn * GOLDEN_ANGLE));
    }
    const key = cellOf(x + right, y + down).join();
    cells.set(key, [...(cells.get(key) ?? []), { x: x + right, y: y + down, radius }]);
    marker.stepAside([right * pixel, down * pixel]);
  }
}
