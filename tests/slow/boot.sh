#!/usr/bin/env bash
# Boots Debian 12 in QEMU with the head's firmware on its USB, and runs guest.sh there. Needs root.
set -euo pipefail
work=$PWD/build/boot
root=$work/root
trap 'jobs -rp | xargs -r kill' EXIT

if [[ ! -e $work/ready ]]; then
	# shellcheck disable=SC2016 # apt expands it.
	mirror=$(apt-get indextargets --format '$(REPO_URI)' | grep -v security | sed -n 1p)
	rm -rf "$root"
	debootstrap --variant=minbase bookworm "$root" "$mirror"
	needs=$(dpkg-deb -f build/sensord_*.deb Depends)
	chroot "$root" apt-get -qq --no-install-recommends \
		satisfy "$needs, systemd-sysv, dbus, curl, initramfs-tools, linux-image-amd64" </dev/null
	touch "$work/ready"
fi
mkdir -p "$root/packages"
cp build/sensord_*.deb "$root/packages"
cp tests/slow/guest.sh "$root"
cat >"$root/etc/systemd/system/guest.service" <<-END
	[Unit]
	Wants=multi-user.target
	After=multi-user.target
	[Service]
	ExecStart=/guest.sh
	StandardOutput=tty
	TTYPath=/dev/ttyS0
END
rm -f "$work/disk" "$work/usb"
mkfs.ext4 -q -d "$root" "$work/disk" 3G

timeout 900 qemu-system-x86_64 -accel tcg -m 1024 -nic none -display none -no-reboot -serial stdio \
	-kernel "$root"/boot/vmlinuz-* -initrd "$root"/boot/initrd.img-* \
	-append "root=/dev/vda rw quiet console=ttyS0 systemd.unit=guest.service systemd.mask=serial-getty@ttyS0.service" \
	-drive "file=$work/disk,format=raw,if=virtio,cache=unsafe" -device qemu-xhci \
	-chardev "socket,id=head,path=$work/usb,server=on,wait=on" -device usb-redir,chardev=head \
	-chardev null,id=wheel -device usb-serial,chardev=wheel,always-plugged=on </dev/null >"$work/log" &
qemu=$!
until [[ -S $work/usb ]]; do
	kill -0 $qemu
	sleep 0.1
done
build/tests/usb_bridge "$work/usb" &
bridge=$!
tail -f -n +1 --pid $qemu "$work/log" | while read -r line; do
	echo "$line"
	[[ $line != "GUEST replug"* ]] || kill -USR1 $bridge
done
grep -q "GUEST PASSED" "$work/log"
