package dev.fulcrum.internal;

/** IEEE 754's half precision: a sign, five bits of exponent and ten of fraction. */
public final class Float16 {
  private Float16() {}

  public static float value(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    float size =
        exponent == 0x1f
            ? (fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN)
            : Math.scalb(
                (float) (fraction + (exponent == 0 ? 0 : 0x400)), Math.max(1, exponent) - 25);
    return bits < 0 ? -size : size;
  }
}
