#!/bin/sh
# Checks that includes point one way, and that only sim/cli prints or exits.
set -u
status=0

forbid() {
    grep -rnE --include='*.[ch]' --exclude-dir=cli "$2" "$1" || return 0
    echo "$1: $3"
    status=1
}

forbid common '#include "(codes|channel|decoder|plots|sim)/' 'may use nothing else'
forbid codes '#include "(channel|decoder|plots|sim)/' 'may use only common'
forbid channel '#include "(codes|decoder|plots|sim)/' 'may use only common'
forbid plots '#include "(codes|channel|decoder|sim)/' 'may use only common'
forbid decoder '#include "(channel|plots|sim)/' 'may use only codes and common'
forbid sim '#include "sim/cli/' 'may not use its command line'
for folder in common codes channel decoder plots sim; do
    forbid $folder '\b(printf|puts|perror|exit|_Exit)\(|\bstd(out|err)\b' 'only sim/cli prints or exits'
done
exit $status
