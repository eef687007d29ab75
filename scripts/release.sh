#!/usr/bin/env bash
# Builds release archives and their SHA256SUMS. One commit and one Go version
# give the same bytes each time. Needs Git, GNU tar and coreutils, and zip.
#
#   [VERSION=v1.2.3] [DIST=folder] scripts/release.sh [OS/ARCH ...]
set -euo pipefail

fail() {
  echo "release.sh: $*" >&2
  exit 2
}

root=$(cd "$(dirname "$0")/.." && pwd)
dist=$(realpath -m "${DIST:-$root/dist}")
cd "$root"

(($#)) || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
known=$(go tool dist list)
for target; do
  grep -qxF -- "$target" <<<"$known" || fail "'$target' is not an OS/ARCH that 'go tool dist list' prints"
done
version=${VERSION:-$(git describe --tags --always --dirty --abbrev=12)}
[[ $version =~ ^[A-Za-z0-9][A-Za-z0-9.+_-]*$ ]] || fail "the version '$version' may hold only letters, digits and . + _ -"
epoch=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}

export LC_ALL=C TZ=UTC
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$dist"

archives=()
for target; do
  os=${target%/*} arch=${target#*/}
  name=ata_${version}_${os}_$arch
  mkdir -p "$stage/$name"
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -o "$stage/$name/" \
    -ldflags "-s -w -X $(go list -m)/internal/version.stamped=$version" ./cmd/ata
  git ls-files -z README.md 'LICEN[CS]E*' ata.schema.json docs deploy | xargs -0 cp --parents -t "$stage/$name"
  chmod -R u=rwX,go=rX "$stage/$name"
  find "$stage/$name" -exec touch -d "@$epoch" {} +

  if [[ $os == windows ]]; then
    archive=$name.zip
    (cd "$stage" && find "$name" -type f | sort | zip -qX "$archive" -@)
  else
    archive=$name.tar.gz
    tar -C "$stage" --format=ustar --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -n >"$stage/$archive"
  fi
  mv "$stage/$archive" "$dist/"
  archives+=("$archive")
  echo "$dist/$archive"
done
(cd "$dist" && sha256sum "${archives[@]}" >SHA256SUMS)
