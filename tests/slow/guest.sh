#!/usr/bin/env bash
# Runs inside the virtual machine, as a clinic's administrator would.
set -Eeuo pipefail
trap 'echo "GUEST FAILED at line $LINENO"; journalctl -n 40 --no-pager -u "sensord*"; sensorctl status --json' ERR
trap 'systemctl poweroff' EXIT

eventually() {
	for _ in {1..90}; do
		"$@" && return
		sleep 1
	done
	return 1
}

refused() {
	! "$@" >/dev/null 2>&1
}

says() {
	grep -Eq "$1" <<<"$("${@:2}" 2>&1)"
}

clinician() {
	runuser -u clinician -- "$@"
}

head_is() {
	says "^head +$1" clinician sensorctl status
}

main_pid() {
	systemctl show -P MainPID "$1"
}

dpkg -i /packages/*.deb
useradd -m -G sensord clinician
useradd stranger
for unit in sensord.socket sensord sensord-record; do
	systemctl is-active "$unit"
done
refused systemctl is-enabled sensord-gateway

echo "GUEST enumerate and stream"
eventually head_is streaming
says "not plugged in|listening for it on /dev/ttyUSB0" clinician sensorctl status
says ID_MM_DEVICE_IGNORE=1 udevadm info /dev/ttyUSB0
[[ $(clinician sensorctl watch spot --count 200 --seconds 60 | wc -l) == 201 ]]
[[ $(ps -o user= -p "$(main_pid sensord)") == sensord ]]
says "no permission" runuser -u stranger -- sensorctl status
refused runuser -u stranger -- ls /var/lib/sensord-records
says streaming journalctl -u sensord SENSORD_SUBJECT=head

echo "GUEST replug"
eventually says '"connections":2' clinician sensorctl status --json
eventually head_is streaming

echo "GUEST an exam"
clinician sensorctl patient add Tester
clinician sensorctl exam run pursuit --patient 1 --duration 1
says "is exactly" clinician sensorctl exam rescore 1
clinician sensorctl report visit 1 /tmp/visit.pdf
clinician sensorctl doctor

echo "GUEST watchdog, reload and socket activation"
hung=$(main_pid sensord)
kill -STOP "$hung"
eventually refused kill -0 "$hung"
eventually head_is streaming
says "Watchdog timeout" journalctl -u sensord
systemctl reload sensord sensord-record
systemctl stop sensord
eventually head_is streaming
eventually says "^recorder +recording" clinician sensorctl status

echo "GUEST the gateway"
systemctl enable --now sensord-gateway
systemctl reload sensord-gateway
token=$(clinician sensorctl link add 1 | sed -n 's/.*#//p')
awk 'BEGIN { print "t,ax,ay,az"; for (t = 0; t < 10; t += 0.02) print t "," sin(6 * t) ",0," 9.8 + 2 * sin(12 * t) }' >/tmp/walk.csv
says '"stored": true' curl -sk --retry 5 -H "Authorization: Bearer $token" --data-binary @/tmp/walk.csv https://127.0.0.1:8443/api/walk
eventually says Walk clinician sensorctl exam list
refused runuser -u sensord-gateway -- cat /var/lib/sensord-records/clinic.db
refused runuser -u sensord-gateway -- sensorctl status

echo "GUEST purge"
dpkg --purge sensord
[[ -s /var/lib/sensord-records/clinic.db ]]
refused systemctl is-active sensord
echo "GUEST PASSED"
