package config

import (
	"regexp"
	"strings"

	"golang.org/x/text/width"
)

// A Japanese input method types full-width spaces and punctuation, and text
// copied from a web page has no-break spaces. YAML takes neither for syntax.
const (
	blanks     = " \t\u00a0\u3000"
	blank      = "[" + blanks + "]"
	keyText    = `([\w<０-９Ａ-Ｚａ-ｚ＿-]+)` + blank + `*(?:：` + blank + `?|:(?:` + blank + `|$))`
	quotedText = `"(?:[^"\\]|\\.)*"|'[^']*'`
)

var (
	lineStart   = regexp.MustCompile(`^(` + blank + `*)([-－]` + blank + `)?(?:` + keyText + `)?`)
	flowKey     = regexp.MustCompile(quotedText + `|([{,])` + blank + `*` + keyText)
	wideComment = regexp.MustCompile(quotedText + `|` + blank + `+#`)
	closedValue = regexp.MustCompile(`^` + blank + `*(` + quotedText + `|[\[{].*[\]}])?` + blank + `*(` + blank + `#.*)?$`)
	indentation = strings.NewReplacer("\u3000", "  ", "\u00a0", " ") // as wide as they look
)

// mendLine rewrites the syntax of one line in ASCII, and leaves its values alone.
func mendLine(line string) string {
	if isASCII(line) {
		return line
	}
	parts := lineStart.FindStringSubmatch(line)
	start, key, rest := indentation.Replace(parts[1]), parts[3], line[len(parts[0]):]
	if parts[2] == "" && key == "" && strings.HasPrefix(rest, "＃") {
		return start + "#" + strings.TrimPrefix(rest, "＃")
	}
	if parts[2] != "" {
		start += "- "
	}
	if key != "" {
		start += key + ": "
	}
	if closed := closedValue.FindStringSubmatch(rest); closed != nil && (closed[2] == "" || closed[1] != "" || !isSecretKey(key)) {
		rest = closed[1]
	}
	switch {
	case strings.HasPrefix(rest, "{"), strings.HasPrefix(rest, "["):
		rest = flowKey.ReplaceAllStringFunc(rest, mendFlowKey)
	case key != "" && !isSecretKey(key) && !strings.Contains(rest, "&"): // an anchor may hold a secret
		rest = wideComment.ReplaceAllStringFunc(rest, mendComment)
	}
	return start + rest
}

func mendFlowKey(match string) string {
	if parts := flowKey.FindStringSubmatch(match); parts[1] != "" {
		return parts[1] + " " + parts[2] + ": "
	}
	return match
}

func mendComment(match string) string {
	if strings.HasSuffix(match, "#") {
		return " #"
	}
	return match
}

// canonicalKey is a key as the struct tags spell it.
func canonicalKey(key string) string { return strings.ToLower(narrow(key)) }

var dashes = strings.NewReplacer("‐", "-", "‑", "-", "–", "-", "−", "-", "ー", "-", "\u00a0", " ")

// narrow reads ASCII that was typed at full width. Text in another script stays as it is.
func narrow(text string) string {
	if isASCII(text) {
		return text
	}
	if folded := dashes.Replace(width.Fold.String(text)); isASCII(folded) {
		return folded
	}
	return text
}
