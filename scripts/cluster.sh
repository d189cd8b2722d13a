#!/usr/bin/env bash
# Starts a coordinator and two workers on loopback, runs a study through them and stops them.
# usage: scripts/cluster.sh [STUDY [FLAG...]]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
[ $# -gt 0 ] || set -- "$root/examples/sparse-15.yaml" --method tree --pivot generator

scratch=$(mktemp -d)
pids=()
stop() {
	if [ ${#pids[@]} -gt 0 ]; then
		kill "${pids[@]}" 2>/dev/null || true
		wait
	fi
	rm -rf "$scratch"
}
trap stop EXIT

# start LOG WORD COMMAND... runs a command in the background until its log has the word.
start() {
	local log=$scratch/$1.log word=$2
	shift 2
	"$@" 2>"$log" &
	pids+=($!)
	for _ in $(seq 600); do
		grep -qs "$word" "$log" && return
		kill -0 $! 2>/dev/null || break
		sleep 0.05
	done
	cat "$log" >&2
	exit 1
}

go build -C "$root" -o "$scratch/" ./cmd/...
start coordinator leading "$scratch/coordinator" --listen 127.0.0.1:0 --data-dir "$scratch/data"
server=$(sed -n 's/.*listening: address=//p' "$scratch/coordinator.log")
for worker in worker-1 worker-2; do
	start "$worker" connected "$scratch/worker" --coordinator "$server" --slots 1
done
"$scratch/mvrel" run --server "$server" "$@"
echo
"$scratch/mvrel" workers --server "$server"
