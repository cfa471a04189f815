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

export interface Parameter {
  /** For a pattern or a rest parameter, its first token: `{`, `[` or `...`. */
  name: string;
  /** The first token of its default. */
  initial?: string;
}

/** Reads the parameters from a function's source, in one pass. Source without a list of them gives nothing. */
export function readParameters(source: string): Parameter[] | undefined {
  const next = tokenize(source);
  let previous: Token | undefined;
  let token;
  while ((token = next()) && (token.depth || token.text !== '(')) {
    if (!token.depth && token.text === '=>') return [{ name: unescapeName(previous!.text) }];
    previous = token;
  }
  if (!token) return undefined;

  const parameters: Parameter[] = [];
  let before = ',';
  while ((token = next()) && token.depth) {
    if (token.depth > 1) continue;
    if (before === ',') parameters.push({ name: unescapeName(token.text) });
    else if (before === '=') parameters[parameters.length - 1].initial ??= token.text;
    before = token.text;
  }
  return parameters;
}

export function isUsualCallbackName(name: string | undefined): boolean {
  return /^(?:cb|callback|done|next)$/.test(name ?? '');
}
