const within = (most: number, value: number): number => Math.max(0, Math.min(most, value));

/** Strengths, which are weights on one level. */
// biome-ignore lint/complexity/noStaticOnlyClass: it is one in @lume/kiwi.
export class Strength {
  static weak = 1;
  static medium = 1e3;
  static strong = 1e6;
  static required = 1_001_001_000;

  /** A sum of strong, medium and weak parts. Each is multiplied by `weight`, and kept from 0 to 1,000. */
  static create(strong: number, medium: number, weak: number, weight = 1): number {
    return [strong, medium, weak].reduce(
      (sum, part, place) => sum + within(1e3, part * weight) * 1e3 ** (2 - place),
      0,
    );
  }

  /** Keeps a strength from 0 to `required`. */
  static clip(value: number): number {
    return within(Strength.required, value);
  }
}
