#!/usr/bin/env bash
# A visit by a simulated patient: the daemon, a recorder, two exams and a report.
set -euo pipefail
PATH=$PWD/build/bin:$PATH
out=build/demo
dir=$(mktemp -d)

finish() {
	jobs -p | xargs -r kill
	wait
	rm -r "$dir"
}
trap finish EXIT

ctl() {
	sensorctl "$@" --runtime-dir "$dir" --database "$out/clinic.db"
}

rm -rf "$out"
ctl patient add "Demo Patient" --notes Simulated
sensord --simulate --runtime-dir "$dir" --state-dir "$dir" --config /dev/null &
sensord-record --runtime-dir "$dir" --database "$out/clinic.db" --config /dev/null &
if [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; then
	sensord-view --runtime-dir "$dir" --database "$out/clinic.db" &
	viewer=$!
fi
# Waits for the daemon, and lets its sensors settle.
ctl watch spot --seconds 3 >/dev/null
echo
ctl status
echo
ctl exam run tracing --patient 1 --shape zigzag
for topic in orientation spot trajectory; do
	printf '\n%s, simulated:\n' "$topic"
	ctl watch "$topic" --every 0.25 --count 5
done
echo
ctl exam run spine --parts standing,flexion
ctl report visit 1 "$out/visit.pdf"
printf '\nThe report is %s\n' "$out/visit.pdf"
if [[ -n ${viewer:-} && -t 1 ]]; then
	echo "Try the viewer; closing it ends the demo."
	wait "$viewer"
fi
