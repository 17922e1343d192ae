function literalOf(piece: string): string {
  return piece.replace(/[$()+./[\\\]^{|}]/g, '\\$&').replaceAll('?', '.');
}

/**
 * `*` is any text and `?` any one character. Each piece between two stars is looked for once, at its
 * first place, so no pattern can backtrack.
 */
export function compilePattern(pattern: string): (text: string) => boolean {
  if (!/[*?]/.test(pattern)) return (text) => text === pattern;
  const pieces = pattern.split(/\*+/).map((piece, index, { length }) => {
    const anchor = index === length - 1 ? '$' : '';
    return new RegExp(literalOf(piece) + anchor, index === 0 ? 'suy' : 'sug');
  });
  return (text) => {
    let position = 0;
    return pieces.every((piece) => {
      piece.lastIndex = position;
      const found = piece.test(text);
      position = piece.lastIndex;
      return found;
    });
  };
}
