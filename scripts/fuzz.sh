#!/usr/bin/env bash
# Runs every fuzz target, one after another.
#
#   scripts/fuzz.sh [TIME [PACKAGE...]]
#
# TIME is for each target, and is 1m if left out. FUZZ_WORKERS is how many
# cores to use. Go keeps a failing input under testdata/fuzz, where it is a test.
set -euo pipefail
cd "$(dirname "$0")/.."

time=${1:-1m}
packages=("${@:2}")
((${#packages[@]})) || packages=(./...)

folders=$(go list -f '{{.Dir}}' "${packages[@]}")
ran=0
failed=()
while read -r folder; do
  for target in $(grep -hos '^func Fuzz[[:alnum:]_]*' "$folder"/*_test.go | cut -c6-); do
    name="${folder#"$PWD"/} $target"
    ran=$((ran + 1))
    # Left alone, Go spends up to a minute on shrinking each new input.
    if output=$(nice go test -vet=off -run '^$' -fuzz "^$target\$" -fuzztime "$time" -fuzzminimizetime 20x \
      -parallel "${FUZZ_WORKERS:-1}" "$folder" 2>&1 </dev/null); then
      echo "ok   $name, $(grep -o 'execs: [0-9]*' <<<"$output" | tail -n 1)"
    else
      printf 'FAIL %s\n%s\n' "$name" "$output"
      failed+=("$name")
    fi
  done
done <<<"$folders"

echo "$ran targets ran, ${#failed[@]} failed"
((ran > 0 && ${#failed[@]} == 0))
