/** Gauss-Jordan elimination with row exchanges on [A B], in place, which leaves A⁻¹B after the square part. */

export function eliminate(rows: Float64Array[]): void {
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivotRow = rows[k];
    const pivot = pivotRow[k] || Number.EPSILON;
    for (let j = k; j < pivotRow.length; j++) pivotRow[j] /= pivot;
    for (const row of rows) {
      const factor = row === pivotRow ? 0 : row[k];
      if (factor) for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
  }
}
