/** No structure's own stiffness gives it a frequency under 0.01 Hz; this is that frequency as an eigenvalue, in s⁻². */
export const SLOWEST_EIGENVALUE = (2 * Math.PI * 0.01) ** 2;
