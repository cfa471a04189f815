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

export interface Token {
  text: string;
  /** How many brackets are open around it. */
  depth: number;
}

/** Makes a function that gives the tokens of JavaScript source one by one, reading no further than it must. */
export function tokenize(source: string): () => Token | undefined {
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
      const token = { text, depth: open.length };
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
