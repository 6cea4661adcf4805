// Homographies, as nine numbers by rows.

/** @typedef {number[]} Matrix */

/** @type {Matrix} */
export const identity = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/**
 * @param {number} across
 * @param {number} down
 * @returns {Matrix}
 */
export function scaling(across, down = across) {
  return [across, 0, 0, 0, down, 0, 0, 0, 1];
}

/**
 * @param {number} x
 * @param {number} y
 * @returns {Matrix}
 */
export function translation(x, y) {
  return [1, 0, x, 0, 1, y, 0, 0, 1];
}

/**
 * @param {number} degrees clockwise
 * @returns {Matrix}
 */
export function rotation(degrees) {
  const sin = Math.sin((degrees * Math.PI) / 180);
  const cos = Math.cos((degrees * Math.PI) / 180);
  return [cos, -sin, 0, sin, cos, 0, 0, 0, 1];
}

/**
 * Gives the matrix that applies some in turn.
 * @param {...Matrix} matrices
 */
export function chain(...matrices) {
  return matrices.reduce((first, next) =>
    identity.map((_, i) => {
      const column = i % 3;
      const row = i - column;
      return next[row] * first[column] + next[row + 1] * first[column + 3] + next[row + 2] * first[column + 6];
    }),
  );
}

/**
 * @param {Matrix} matrix
 * @returns {Matrix}
 */
export function inverse([a, b, c, d, e, f, g, h, i]) {
  const adjugate = [
    [e * i - f * h, c * h - b * i, b * f - c * e],
    [f * g - d * i, a * i - c * g, c * d - a * f],
    [d * h - e * g, b * g - a * h, a * e - b * d],
  ];
  const determinant = a * adjugate[0][0] + b * adjugate[1][0] + c * adjugate[2][0];
  return adjugate.flat().map((number) => number / determinant);
}

/**
 * @param {Matrix} m
 * @param {{x: number, y: number}} point
 */
export function apply(m, { x, y }) {
  const w = m[6] * x + m[7] * y + m[8];
  return new OpenSeadragon.Point((m[0] * x + m[1] * y + m[2]) / w, (m[3] * x + m[4] * y + m[5]) / w);
}

/** @param {Matrix} m */
export function toCSS(m) {
  const columns = [
    [m[0], m[3], 0, m[6]],
    [m[1], m[4], 0, m[7]],
    [0, 0, 1, 0],
    [m[2], m[5], 0, m[8]],
  ];
  return `matrix3d(${columns.join()})`;
}
