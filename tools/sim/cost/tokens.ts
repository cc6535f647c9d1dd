/** A stretch of a program's text. */
export interface Span {
  start?: number | null;
  end?: number | null;
}

/** The tokens of a program, without its comments. */
export class Tokens {
  private readonly starts: number[];

  /** @param tokens As Babel's parser lists them. */
  constructor(tokens: { start: number; end: number; type: unknown }[]) {
    this.starts = tokens
      .filter(({ type, start, end }) => typeof type !== "string" && end > start)
      .map(({ start }) => start);
  }

  /** How many begin within `span`. */
  count(span: Span): number {
    return this.indexAt(span.end!) - this.indexAt(span.start!);
  }

  /** Where the first token at or after `offset` that is not a closing parenthesis begins. */
  afterParentheses(offset: number, source: string): number {
    let index = this.indexAt(offset);
    while (source[this.starts[index]] === ")") index++;
    return this.starts[index];
  }

  private indexAt(offset: number): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
