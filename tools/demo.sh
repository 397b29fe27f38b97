#!/usr/bin/env bash
# Runs the daemon with simulated devices, and shows what it publishes.
set -euo pipefail
PATH=$PWD/build/bin:$PATH
dir=$(mktemp -d)

finish() {
	jobs -p | xargs -r kill
	wait
	rm -r "$dir"
}
trap finish EXIT

sensord --simulate --runtime-dir "$dir" --state-dir "$dir" --config /dev/null &
for topic in orientation spot trajectory; do
	printf '\n%s, simulated:\n' "$topic"
	sensorctl watch "$topic" --runtime-dir "$dir" --every 0.25 --count 10
done
echo
sensorctl status --runtime-dir "$dir"
