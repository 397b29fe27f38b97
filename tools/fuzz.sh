#!/usr/bin/env bash
# usage: fuzz.sh [SECONDS [TARGET...]]
# What it finds lands in build/fuzz as crash-*; mend it, and add the file to tests/fuzz/corpus.
set -euo pipefail
seconds=${1:-600}
targets=("${@:2}")
((${#targets[@]})) || targets=(frames requests tables exports shapes uploads)

CC=clang cmake -B build/fuzz -G Ninja -DSENSORD_FUZZ=ON -DSENSORD_SANITIZE=ON -DBUILD_TESTING=OFF \
	-DSENSORD_FIRMWARE=OFF -DSENSORD_VIEWER=OFF
cmake --build build/fuzz --target "${targets[@]/#/fuzz.}"
for target in "${targets[@]}"; do
	mkdir -p "build/fuzz/corpus/$target"
	"build/fuzz/tests/fuzz/fuzz.$target" -max_total_time="$seconds" -max_len=20000 -timeout=20 \
		-close_fd_mask=2 -artifact_prefix=build/fuzz/ "build/fuzz/corpus/$target" "tests/fuzz/corpus/$target"
done
