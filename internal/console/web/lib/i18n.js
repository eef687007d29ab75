// English and Japanese. Each module keeps its own strings.

/** @returns {'en' | 'ja'} */
export function language() {
  return (localStorage.getItem('language') ?? navigator.language).startsWith('ja') ? 'ja' : 'en';
}

/**
 * Changes the language, and tells the window with a `languagechange` event.
 * @param {'en' | 'ja'} code
 */
export function setLanguage(code) {
  localStorage.setItem('language', code);
  window.dispatchEvent(new Event('languagechange'));
}

/**
 * Makes a function that translates a key and fills in each `{name}`. A key that is
 * not listed comes back as it is, so a word from the server can serve as one.
 * @param {Record<string, string[]>} strings the English and the Japanese for each key
 * @returns {(key: string, values?: Record<string, string | number>) => string}
 */
export function translator(strings) {
  const table = new Map(Object.entries(strings));
  return (key, values = {}) => {
    const text = table.get(key)?.[language() === 'ja' ? 1 : 0];
    return text?.replace(/\{(\w+)\}/g, (_, name) => String(values[name] ?? '')) ?? key;
  };
}
