#!/usr/bin/env bash
# scripts/dist.sh FOLDER VERSION LDFLAGS OS/ARCH...   is what `make dist` runs.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p "$1"
out=$(cd "$1" && pwd) version=$2 ldflags=$3
shift 3

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

archives=()
for platform; do
	os=${platform%/*} arch=${platform#*/}
	name=mvrel_${version}_${os}_$arch
	programs=./cmd/mvrel
	if [ "$os" = linux ]; then programs=./cmd/...; fi
	GOOS=$os GOARCH=$arch go build -ldflags "$ldflags" -o "$stage/$name/" "$programs"
	cp -R README.md docs examples "$stage/$name"
	find "$stage/$name" -name '*.go' -delete
	if [ "$os" = windows ]; then
		archive=$name.zip
		(cd "$stage" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		(cd "$stage" && tar -czf "$archive" "$name")
	fi
	mv "$stage/$archive" "$out"
	archives+=("$archive")
done

cd "$out"
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi | tee SHA256SUMS
