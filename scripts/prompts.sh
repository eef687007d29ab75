#!/bin/sh
# Makes the built-in prompts in internal/prompts with espeak-ng and sox.
# Usage: scripts/prompts.sh [NAME-PREFIX]
set -eu
cd "$(dirname "$0")/../internal/prompts"
only=${1:-}

# speak LANGUAGE VOICE NAME TEXT. IMA ADPCM takes 4 kB a second; sox's -D and -R
# make the same bytes at each run.
speak() {
	mkdir -p "$1"
	espeak-ng -v "$2" -s 165 -b 1 --stdout "$4" |
		sox -V1 -D -R -t wav - -r 8000 -e ima-adpcm "$1/$3.wav" gain -6 highpass 200 rate 8000 \
			silence 1 0.005 0.2% reverse silence 1 0.005 0.2% reverse norm -6
}

# phrase NAME ENGLISH JAPANESE. espeak-ng reads kana only.
phrase() {
	case $1 in "$only"*) ;; *) return ;; esac
	speak en en-us "$1" "$2"
	speak ja ja "$1" "$3"
}

phrase quake-warning "Earthquake warning." "きんきゅう じしん そくほう"
phrase quake-drill "This is a drill." "これわ くんれん です"
phrase quake-cancelled "The earthquake warning is cancelled." "さきほどの じしん そくほうわ とりけされました"
phrase quake-intensity "Intensity" "しんど"
phrase quake-lower "lower" "じゃく"
phrase quake-upper "upper" "きょう"
phrase quake-or-more "or more" "いじょう"
phrase quake-strong "Expect strong shaking." "つよい ゆれに けいかい してください"
phrase quake-seconds "seconds" "びょう まえ"
phrase quake-protect "Protect yourself." "みを まもって ください"

phrase 0 zero "ぜろ"
phrase 1 one "いち"
phrase 2 two "に"
phrase 3 three "さん"
phrase 4 four "よん"
phrase 5 five "ご"
phrase 6 six "ろく"
phrase 7 seven "なな"
phrase 8 eight "はち"
phrase 9 nine "きゅう"
phrase 10 ten "じゅう"
phrase 20 twenty "にじゅう"
phrase 30 thirty "さんじゅう"
phrase 40 forty "よんじゅう"
phrase 50 fifty "ごじゅう"
phrase 60 sixty "ろくじゅう"

phrase machine-greeting "Nobody can take your call. Please leave a message after the tone." "ただいま でんわに でられません。 はっしんおんの あとに ごようけんを おはなし ください"
phrase machine-cannot "Sorry, no message can be recorded. Please call again." "ただいま ろくおん できません。 おかけなおし ください"
phrase machine-new "New message." "あたらしい めっせーじ です"
phrase machine-old "Saved message." "ほぞんした めっせーじ です"
phrase machine-menu "To repeat, press one. To delete, seven. For the next, hash." "もういちど きくにわ いち、 けすにわ なな、 つぎわ しゃーぷを おして ください"
phrase machine-deleted "Deleted." "しょうきょ しました"
phrase machine-end "No more messages." "めっせーじわ いじょう です"
phrase machine-empty "There are no messages." "めっせーじわ ありません"
