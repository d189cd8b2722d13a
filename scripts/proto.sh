#!/usr/bin/env bash
# scripts/proto.sh generate   rewrites the Go code under proto/.
# scripts/proto.sh [check]    lints the protocol, checks that the Go code is
#                             current, and compares with the last release.
set -euo pipefail
cd "$(dirname "$0")/.."

buf() { go tool -modfile tools/buf.mod buf "$@"; }

check_generated() {
	scratch=$(mktemp -d)
	trap 'rm -rf "$scratch"' EXIT
	buf generate --template proto/buf.gen.yaml --output "$scratch"
	if ! diff -r -x '*.proto' -x doc.go "$scratch/proto/mvrel" proto/mvrel; then
		echo "proto: the generated code is stale; run scripts/proto.sh generate" >&2
		exit 1
	fi
}

# The commit in the last row of the table of released versions, if it has a row.
last_release() {
	local rows
	rows=$(sed -n '/^## Released versions/,/^## /p' docs/compatibility.md | grep '^|') || {
		echo "proto: docs/compatibility.md has no table of released versions" >&2
		return 1
	}
	tail -n +3 <<<"$rows" | tail -n 1 | awk -F'|' '{ gsub(/[ `]/, "", $3); print ($3 == "" ? "missing" : $3) }'
}

check_breaking() {
	local commit
	commit=$(last_release)
	if [ -z "$commit" ]; then
		echo "proto: buf breaking NOT RUN: docs/compatibility.md lists no released version yet"
		return
	fi
	git archive --output "$scratch/released.tar" "$commit" proto
	buf breaking proto --against "$scratch/released.tar#subdir=proto"
	echo "proto: nothing breaks against $commit"
}

case "${1:-check}" in
generate) buf generate --template proto/buf.gen.yaml ;;
check)
	buf lint proto
	check_generated
	echo "proto: lint is clean and the generated code is current"
	check_breaking
	;;
*)
	echo "usage: scripts/proto.sh [check|generate]" >&2
	exit 2
	;;
esac
