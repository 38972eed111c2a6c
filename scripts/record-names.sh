#!/bin/sh
# record-names.sh USTM
# Records in tests/data/names/ what the built-in names mean to a released program, and its folder of
# the catalogue. From then on the tests hold every version to that, and `make catalog` leaves the
# folder alone. The fingerprints are those that the program writes in a checkpoint.
set -eu
export LC_ALL=C
ustm=$1
version=$("$ustm" --version | sed -n '1s/^ustm //p')
records=tests/data/names
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The single codes; the stored sizes, of both kinds; and a thinned size between each two of those.
listed_names() {
    "$ustm" codes --csv | sed '1d; s/,.*//' >"$scratch/listed"
    grep -v '^best-' "$scratch/listed"
    sed -n 's/^best-[a-z]*://p' "$scratch/listed" | sort -u -t: -k1,1n -k3,3n -k2,2n | awk -F: '
        function name(kind, size) { print "best-" kind ":" $1 ":" size ($3 ? ":" $3 : "") }
        { if (group != $1 ":" $3) below = 1; group = $1 ":" $3 }
        $2 - below > 1 { name(++gaps % 2 ? "sum" : "product", int(($2 + below) / 2)) }
        { name("sum", $2); name("product", $2); below = $2 }'
}

listed_names | cat - "$records/samples.txt" | while read -r name labeling; do
    printf '[simulation]\nsnr_db = 0\nblocks = 1\n[code a]\nsource = %s\nlabeling = %s\n' \
        "$name" "${labeling:=own}" >"$scratch/a.ini"
    rm -rf "$scratch/run"
    status=0
    "$ustm" run "$scratch/a.ini" -o "$scratch/run" --no-plot --quiet 2>"$scratch/said" || status=$?
    case $status in
    0) echo "$name $labeling $(awk '$1 == "code" { print $2 }' "$scratch/run/checkpoint.txt")" ;;
    2) echo "$version refuses $name" >&2 ;;
    *) cat "$scratch/said" >&2 && exit 1 ;;
    esac
done >"$scratch/table"
mv "$scratch/table" "$records/$version.txt"
find codes/catalog -path "*/$version/*.ustm" -exec cksum {} + | sort -k3 >"$records/$version.cksum"
