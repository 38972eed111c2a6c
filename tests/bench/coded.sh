#!/bin/sh
# coded.sh BUILD: the outer decoder against IT++, and a coded link against its uncoded blocks.
set -eu
export LC_ALL=C
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# best COMMAND...: of three runs, the line whose first number is least.
best() { for _ in 1 2 3; do "$@"; done | sort -g | head -n 1; }

printf '\nDecoding the WiMAX code of 576 bits at 2 dB, from the same noise. Each decoder has its default\n'
printf 'limit on iterations, 25 layered and 50 flooding ones, which give about the same BLER:\n\n'
printf '| Decoder | Microseconds a codeword | BLER | Times as fast as IT++ |\n|---|---|---|---|\n'
ours=$(best "$build/bench-outer" speed wimax 2 25 4000 "$work/h.alist" "$work/llrs")
theirs=
if "${CXX:-c++}" -O2 tests/bench/itpp.cpp -litpp -o "$work/itpp" 2>/dev/null; then
    theirs=$(best "$work/itpp" "$work/h.alist" "$work/llrs" 288 50)
fi
echo "$ours $theirs" | awk '{
    printf "| ustm | %.1f | %.4f | %s |\n", $1, $2, NF == 4 ? sprintf("%.0f", $3 / $1) : "-"
    if (NF == 4) printf "| IT++ | %.0f | %.4f | 1 |\n", $3, $4 }'

# seconds BLOCKS OUTER_CODE: of the processor.
seconds() {
    printf '[code a]\nsource = cube-split:4:1\nreceive_antennas = 2\nsnr_db = 5\npredictions = none\n' >"$work/s.ini"
    printf 'blocks = %s\nouter_code = %s\n' "$1" "$2" >>"$work/s.ini"
    rm -rf "$work/out"
    env time -f %U -o "$work/time" "$build/ustm" run "$work/s.ini" -o "$work/out" --threads 1 --no-plot --quiet
    cat "$work/time"
}

printf '\nMicroseconds for 128 blocks of `cube-split:4:1`, with N = 2 at 5 dB:\n\n'
printf '| Uncoded | As a codeword of `nr-ldpc:512:1024` | Ratio |\n|---|---|---|\n'
echo "$(best seconds 12800000 none) $(best seconds 50000 nr-ldpc:512:1024)" |
    awk '{ printf "| %.1f | %.1f | %.1f |\n", 10 * $1, 20 * $2, 2 * $2 / $1 }'
