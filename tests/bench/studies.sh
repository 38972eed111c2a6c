#!/bin/sh
# studies.sh BUILD: whole studies of large codes on one thread.
set -eu
export LC_ALL=C
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# timed COMMAND...: prints its seconds and megabytes.
timed() {
    rm -rf "$work/out"
    env time -f '%e %M' -o "$work/time" "$@" --threads 1 >/dev/null 2>"$work/log" || { cat "$work/log" >&2 && exit 1; }
    awk '{ printf "%s | %.0f", $1, $2 / 1000 }' "$work/time"
}

printf '\nWhole studies of random codes (N = 2, 0:2.5:40 dB, default precision, one thread):\n\n'
printf '| Work | Code | Words | Seconds | MB |\n|---|---|---|---|---|\n'
while read -r command antennas rows size; do
    "$build/bench" code "$antennas" "$rows" "$size" "$work/code.npy"
    printf '[code a]\nsource = code.npy\nreceive_antennas = 2\nsnr_db = 0:2.5:40\n' >"$work/study.ini"
    if [ "$command" = run ]; then
        set -- run "$work/study.ini" -o "$work/out" --no-plot
    else
        set -- info "$work/code.npy"
    fi
    figures=$(timed "$build/ustm" "$@")
    echo "| \`$command\` | $rows x $antennas | $size | $figures |"
done <<END
run 2 2 16384
run 2 4 4096
run 4 4 4096
run 2 2 131072
info 4 4 65536
END
