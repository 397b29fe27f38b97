# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs.

BUILD_PACKAGES=(
	build-essential cmake ninja-build pkg-config protobuf-c-compiler scdoc
	libcminpack-dev libinih-dev libjansson-dev libprotobuf-c-dev libserialport-dev
	libcairo2-dev libglib2.0-dev libkissfft-dev libpango1.0-dev libsqlite3-dev fonts-noto-core
	libarchive-dev libfreexl-dev libgnutls28-dev libmicrohttpd-dev libqrencode-dev
	libsystemd-dev libusb-1.0-0-dev libzmq3-dev zlib1g-dev
	adwaita-icon-theme gettext libadwaita-1-dev libasound2-dev libgtk-4-dev librsvg2-common
	avr-libc binutils-avr gcc-avr
)
TEST_PACKAGES=(
	libcmocka-dev libelf-dev libsimavr-dev libumockdev-dev umockdev protobuf-compiler poppler-utils
	python3-numpy python3-protobuf python3-pytest python3-pytest-timeout python3-zmq
	systemd chromium chromium-driver python3-selenium python3-xlwt zbar-tools
	at-spi2-core dbus fonts-cantarell openbox python3-pil python3-pyatspi xdotool xvfb
)
CI_PACKAGES=(
	clang-format clang-tidy eslint flake8 git libusbredirparser-dev mypy node-typescript
	openscad python3-pandas python3-scipy shellcheck valgrind
)

PACKAGE_PACKAGES=(dpkg-dev file)
BENCH_PACKAGES=(mawk time valgrind)
FUZZ_PACKAGES=(clang libclang-rt-14-dev)
BOOT_PACKAGES=(debootstrap e2fsprogs libusbredirparser-dev qemu-system-x86)

install_missing() {
	local missing=() as_root=() package

	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | head -1) == installed ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0
	if ((EUID != 0)); then
		if ! command -v sudo >/dev/null; then
			echo "run: as root, do: apt-get install ${missing[*]}" >&2
			return 1
		fi
		as_root=(sudo)
	fi
	echo "Installing ${missing[*]}"
	"${as_root[@]}" apt-get update -qq
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y -qq --no-install-recommends "${missing[@]}"
}
