// Between a problem's coordinates and the map's, which are kilometres east and south of a first point.

const EARTH_RADIUS_KM = 6371;
const DEGREE = Math.PI / 180;

const mercator = (latitude) => Math.asinh(Math.tan(latitude * DEGREE));
const shortWayRound = (degrees) => ((degrees + 540) % 360) - 180;

export function projection(isGeographic, [x0, y0]) {
  if (!isGeographic) return { toMap: ([x, y]) => [x - x0, y0 - y] };
  const radius = EARTH_RADIUS_KM * Math.cos(y0 * DEGREE);
  return {
    toMap: ([lon, lat]) => [
      radius * shortWayRound(lon - x0) * DEGREE,
      radius * (mercator(y0) - mercator(lat)),
    ],
    fromMap: ([x, y]) => [
      shortWayRound(x0 + x / radius / DEGREE),
      Math.atan(Math.sinh(mercator(y0) - y / radius)) / DEGREE,
    ],
  };
}

/** Returns the frame that shows these positions: its centre, and how much of the map a pixel covers. */
export function frameAround(positions, [width, height]) {
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const values = positions.map((position) => position[axis]).sort((a, b) => a - b);
    return [values[0], values.at(-1)];
  });
  const pixel = Math.max((right - left) / Math.max(width - 60, 1), (bottom - top) / Math.max(height - 50, 1));
  return { centre: [(left + right) / 2, (top + bottom) / 2], pixel: pixel || 0.01 };
}
