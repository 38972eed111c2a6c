#!/bin/sh
# run.sh BUILD: the benchmark, as Markdown tables. ustm is timed as a whole process.
set -eu
export LC_ALL=C OPENBLAS_NUM_THREADS=1
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

calc() { awk "BEGIN { printf \"$1\", $2 }"; }

# measure THREADS KEY=VALUE...: runs one curve, and sets seconds and megabytes.
measure() {
    threads=$1
    shift
    { echo '[code bench]' && printf '%s\n' "$@"; } >"$work/bench.ini"
    rm -rf "$work/out"
    began=$(date +%s.%N)
    env time -f %M -o "$work/memory" "$build/ustm" run "$work/bench.ini" -o "$work/out" \
        --threads "$threads" --no-plot --quiet 2>"$work/log" || { cat "$work/log" >&2 && exit 1; }
    seconds=$(calc %.4f "$(date +%s.%N) - $began")
    megabytes=$(calc %.0f "$(cat "$work/memory") / 1000")
}

# speed THREADS BLOCKS KEY=VALUE...: blocks per second at $snr_db, or 15 dB, the better of two runs.
speed() {
    cores=$1 blocks=$(calc %.0f "$2")
    shift 2
    measure "$cores" "snr_db=${snr_db:-15}" "blocks=$blocks" "$@"
    first=$seconds
    measure "$cores" "snr_db=${snr_db:-15}" "blocks=$blocks" "$@"
    calc %.4g "$blocks / ($first < $seconds ? $first : $seconds)"
}

# code M ROWS L: the file of a random code.
code() {
    "$build/bench" code "$1" "$2" "$3" "$work/$1-$2-$3.npy"
    echo "$work/$1-$2-$3.npy"
}

paths=
for path in avx512 avx2 portable; do
    ! USTM_KERNEL=$path "$build/ustm" --version >/dev/null 2>&1 || paths="$paths $path"
done
python=
for candidate in python3 /usr/bin/python3; do
    ! $candidate -c 'import numpy' 2>/dev/null || python=${python:-$candidate}
done

echo "$(sed -n 's/^model name[^:]*: //p' /proc/cpuinfo | head -n 1), $(nproc) cores; $($CC --version | head -n 1)"
printf '\nMillions of blocks a second on one thread, and the ratio to the textbook loop:\n\n'
echo "| Code | Words | N | Textbook | NumPy |$(for path in $paths; do printf ' %s |' "$path"; done)"
echo "|---|---|---|---|---|$(for path in $paths; do printf -- '---|'; done)"
while read -r antennas rows size receivers; do
    file=$(code "$antennas" "$rows" "$size")
    gcc -O3 -march=native -fcx-limited-range -DROWS=$((rows == antennas ? 2 * rows : rows)) -DTX="$antennas" \
        -DRX="$receivers" -DSIZE="$size" tests/bench/textbook.c -lgsl -lgslcblas -lm -o "$work/textbook"
    textbook=$("$work/textbook" | cut -d' ' -f1)
    printf '| %s x %s | %s | %s | %s |' "$rows" "$antennas" "$size" "$receivers" "$(calc %.3g "$textbook / 1e6")"
    numpy=$([ -z "$python" ] || $python tests/bench/batched.py "$file" "$receivers" | cut -d' ' -f1)
    [ -n "$numpy" ] && calc ' %.3g (%.1f) |' "$numpy / 1e6, $numpy / $textbook" || printf ' - |'
    ratio=$((size > 1000 ? 400 : 60)) # long enough that starting up takes a small share
    for path in $paths; do
        rate=$(USTM_KERNEL=$path speed 1 "$ratio * $textbook" "source=$file" "receive_antennas=$receivers" \
            predictions=none)
        calc ' %.3g (%.0f) |' "$rate / 1e6, $rate / $textbook"
        ratio=$((ratio / 2))
    done
    echo
done <<END
2 2 16 2
2 2 120 2
2 2 1024 2
2 2 10000 2
3 3 63 2
2 6 64 3
8 8 64 2
2 32 64 2
2 2 120 64
END

if [ -n "$python" ]; then
    printf '\nFrom Python, millions of blocks a second on one thread, for 1,024 words and M = N = 2:\n\n'
    PYTHONPATH=$build/python $python -B tests/bench/decode.py "$(code 2 2 1024)"
    printf '\nThe time of 200 calls over that of one call on all their blocks, on one thread, for N = 2:\n\n'
    PYTHONPATH=$build/python $python -B tests/bench/small_calls.py
fi

printf '\nNanoseconds a block in each stage, for M = N = 2; the peak in multiply-adds a nanosecond:\n\n'
"$build/bench" stages

printf '\nMillions of blocks a second, for 120 words and M = N = 2 unless it says otherwise:\n\n'
printf '| Case | Speed |\n|---|---|\n'
usual="source=$(code 2 2 120)"
case_() {
    name=$1
    shift
    echo "| $name | $(calc %.3g "$(speed "$@" receive_antennas=2) / 1e6") |"
}
case_ 'Block' 1 4e7 "$usual"
case_ 'Block, two threads' 2 8e7 "$usual"
case_ 'Block, Jakes at 0.02' 1 3e7 "$usual" fading=jakes doppler=0.02 predictions=none
case_ 'Differential' 1 4e7 "$usual" modulation=differential
for doppler in 0.02 0.25; do
    for frame in 10 1000; do
        case_ "Differential, Jakes at $doppler, frames of $frame" 1 2e7 "$usual" modulation=differential \
            fading=jakes doppler=$doppler frame_blocks=$frame predictions=none
    done
done
case_ 'Importance sampling' 1 3e6 "$usual" estimator=importance
case_ 'M = 4, 1,024 words' 1 3e6 "source=$(code 4 4 1024)" fading=rician k_factor=1 predictions=none
case_ 'M = 4, 1,024 words, diagonal' 1 1e7 source=cyclic:1024:1,369,397,499 fading=rician k_factor=1 predictions=none

printf '\nReceivers, for sl2f5, N = 2, differential, Jakes at 0.01, frames of 90 and 25 dB:\n\n'
printf '| Receiver | Millions of blocks a second | Time, over the first | Target |\n|---|---|---|---|\n'
while read -r receiver blocks target window; do
    rate=$(snr_db=25 speed 1 "$blocks" "receiver=$receiver" ${window:+"window=$window"} source=sl2f5 \
        receive_antennas=2 modulation=differential fading=jakes doppler=0.01 frame_blocks=90 predictions=none)
    noncoherent=${noncoherent:-$rate}
    echo "| $receiver${window:+, window $window} | $(calc '%.3g | %.2f' "$rate / 1e6, $noncoherent / $rate") | $target |"
done <<END
noncoherent 2e7 -
matched 2e7 2
feedback 2e7 3 10
multiple-symbol 4e6 25 10
END

printf '\nCodes with no list, for T = 6, M = 2, N = 4 and 20 dB:\n\n'
printf '| Code, receiver | Millions of blocks a second | Time, over the first | Target |\n|---|---|---|---|\n'
while read -r source receiver blocks target; do
    rate=$(snr_db=20 speed 1 "$blocks" "source=$source" "receiver=$receiver" receive_antennas=4 predictions=none)
    listed=${listed:-$rate}
    echo "| $source, $receiver | $(calc '%.3g | %.2f' "$rate / 1e6, $listed / $rate") | $target |"
done <<END
best-sum:2:64:6 noncoherent 1e7 -
grass-lattice:6:2:2:0.15 greedy 3e6 10
grass-lattice:6:2:2:0.15 refined 3e5 200
END

printf '\nGrowth, for M = N = 2:\n\n| Case | Threads | Seconds | MB |\n|---|---|---|---|\n'
growth() {
    name=$1
    shift
    measure "$@" receive_antennas=2
    echo "| $name | $1 | $(calc %.2f "$seconds") | $megabytes |"
}
growth '1,000 words, 1e7 blocks' 1 "source=$(code 2 2 1000)" snr_db=15 blocks=1e7
growth '1,000 words, 1e8 blocks' 1 "source=$(code 2 2 1000)" snr_db=15 blocks=1e8
growth '10,000 words, 1e7 blocks' 1 "source=$(code 2 2 10000)" snr_db=15 blocks=1e7
growth '10,000 words, 16 SNRs, predictions and importance sampling' 2 "source=$(code 2 2 10000)" snr_db=20:2:50 \
    estimator=importance
