const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//;
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/;
const WORD = /[^\s!-#%-/:-@[\]^`{-~]+/;
const TOKEN = new RegExp(
  `(${TRIVIA.source})|${STRING.source}|(${WORD.source})|=>|\\.\\.\\.|\\+\\+|--|[^]`,
  'g',
);
const PATTERN = /\/(?:\[(?:[^\]\\]|\\.)*\]|[^/\\[]|\\.)+\/|[^]/g;
/** The text of a template, up to its end or its next substitution. */
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*(?:`|\$\{|$)/g;
const BEFORE_A_VALUE = /^(?:typeof|void|return|in|of|instanceof|new|delete|case|await|yield)$/;

interface Token {
  text: string;
  isWord: boolean;
  /** How many brackets are open around it. */
  depth: number;
}

/** Makes a function that gives the tokens of JavaScript source one by one, reading no further than it must. */
function tokenize(source: string): () => Token | undefined {
  const open: string[] = [];
  let position = 0;
  let afterValue = false;

  function take(pattern: RegExp): RegExpExecArray {
    pattern.lastIndex = position;
    const match = pattern.exec(source)!;
    position = pattern.lastIndex;
    return match;
  }

  return () => {
    while (position < source.length) {
      const [text, trivia, word] = take(TOKEN);
      if (trivia) continue;
      const closed = /^[)\]}]$/.test(text) ? open.pop() : undefined;
      const token = { text, isWord: !!word, depth: open.length };
      if (text === '`' || closed === '${') {
        afterValue = take(TEMPLATE_TEXT)[0].slice(-1) === '`';
        if (!afterValue) open.push('${');
      } else if (text === '/' && !afterValue) {
        position--;
        afterValue = !!take(PATTERN);
      } else {
        if (/^[([{]$/.test(text)) open.push(text);
        afterValue = word ? !BEFORE_A_VALUE.test(word) : !!closed || /^(?:['"]|\+\+|--)/.test(text);
      }
      return token;
    }
  };
}

function unescapeName(name: string): string {
  return name.replace(/\\u([\da-f]{4})/gi, (_escape, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

/**
 * Reads the parameter names from a function's source, in one pass.
 * A pattern or a rest parameter gives its first token: `{`, `[` or `...`. Source without parameters gives nothing.
 */
export function readParameters(source: string): string[] | undefined {
  const next = tokenize(source);
  let previous: Token | undefined;
  let token;
  while ((token = next()) && (token.depth || token.text !== '(')) {
    if (!token.depth && token.text === '=>') return [unescapeName(previous!.text)];
    previous = token;
  }
  if (!token) return undefined;

  const names: string[] = [];
  let expectsName = true;
  while ((token = next()) && token.depth) {
    if (token.depth > 1) continue;
    if (expectsName) names.push(unescapeName(token.text));
    expectsName = token.text === ',';
  }
  return names;
}

export function isUsualCallbackName(name: string | undefined): boolean {
  return /^(?:cb|callback|done|next)$/.test(name ?? '');
}
