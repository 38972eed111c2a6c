#!/bin/sh
# Runs the searches of codes/catalog/searches.txt, and stores each code that beats the stored one.
# It goes in the folder of the program's version, so that earlier releases keep their words.
# No search starts from a built-in code, unless its line names one.
# Arguments such as best-sum:2:16 limit it to those codes.
set -eu
export LC_ALL=C
ustm=${USTM:-build/ustm}
folder=codes/catalog
version=$("$ustm" --version | sed -n '1s/^ustm //p')
if [ -e "tests/data/names/$version.txt" ]; then
    echo "ustm $version is released, and its catalogue must not change; raise the version in common/version.h" >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# compact FILE SIZE DECIMALS
# Generators stand for their words. Other large codes are rounded, to keep the catalogue small.
compact() {
    awk -v size="$2" -v format="%.$3f" '
        /^# generator:/ { generated = 1 }
        /^# A line is/ && generated { exit }
        /^#/ || size <= 40 { print; next }
        { for (i = 2; i <= NF; i++) { $i = sprintf(format, $i); sub(/0\./, ".", $i) } print }' "$1"
}

grep -v '^#' "$folder/searches.txt" | while read -r criterion antennas size length flags; do
    name=best-$criterion:$antennas:$size
    rows=$antennas
    decimals=6
    case $flags in exact\ *) decimals=8 flags=${flags#exact } ;; esac
    if [ "$length" != - ]; then
        name=$name:$length
        rows=$length
        flags="$flags --block-length $length"
    fi
    case " ${*:-$name} " in *" $name "*) ;; *) continue ;; esac
    file=$criterion-${rows}x$antennas-$size.ustm
    latest=$(find "$folder" -name "$file" | sort -V | tail -n 1)

    rm -f "$scratch/designed.ustm"
    # shellcheck disable=SC2086
    "$ustm" design --criterion "$criterion" --transmit-antennas "$antennas" --size "$size" $flags \
        --built-in-starts no --quiet -o "$scratch/designed.ustm"
    compact "$scratch/designed.ustm" "$size" "$decimals" >"$scratch/compact.ustm"
    "$ustm" info --csv "$scratch/compact.ustm" 2>/dev/null | tail -n 1 | awk -F, -v best="$criterion" \
        '{ printf "# best: %s\n# diversity_sum: %s\n# diversity_product: %s\n", best, $6, $7 }' \
        >"$scratch/figures"
    found=$(sed -n "s/^# diversity_$criterion: //p" "$scratch/figures")
    stored=$(sed -n "s/^# diversity_$criterion: //p" "${latest:-/dev/null}")
    if awk -v found="$found" -v stored="${stored:--1}" 'BEGIN { exit !(found > stored + 1e-9) }'; then
        sed "1r $scratch/figures" "$scratch/compact.ustm" >"$scratch/stored.ustm"
        mkdir -p "$folder/$version"
        mv "$scratch/stored.ustm" "$folder/$version/$file"
        echo "$name $found stored"
    else
        echo "$name $found does not beat $stored"
    fi
done
