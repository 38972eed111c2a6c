#!/bin/sh
# Checks that includes point one way, and that the code below sim/cli behaves as a library.
set -u
status=0

# Each folder may include itself and the folders after its colon, and whatever those may include.
layers='
common:
plots: common
channel: common
outer: common
codes/formulas: common
codes: codes/formulas
codes/measures: codes
codes/files: codes/measures
codes/catalog: codes/files
codes/families: codes/catalog
codes/design/core: codes/families channel
codes/design/criteria: codes/design/core
codes/design/starts: codes/design/criteria
codes/design/methods: codes/design/starts
codes/design: codes/design/methods
decoder: codes channel
decoder/receivers: decoder
decoder/detectors: decoder
sim/model: decoder outer codes/measures
sim/link: sim/model decoder/detectors
sim/parallel: sim/link codes/design
sim/estimate: sim/parallel
sim/scenario: sim/estimate plots
sim: sim/scenario
sim/store: sim
sim/api: sim/store
sim/cli: sim/store'

{ echo "$layers"; grep -rE --include='*.[ch]' '^#include "' common plots channel codes decoder outer sim; } | awk '
    function folder(path) { sub(/\/[^\/]*$/, "", path); return path }
    !/#include/ {
        if (!sub(/:$/, "", $1)) next
        known[$1] = may[$1, $1] = 1
        for (i = 2; i <= NF; i++) for (below in known) if (($i, below) in may) may[$1, below] = 1
        next
    }
    {
        split($0, parts, /[:"]/)
        if ((folder(parts[1]), folder(parts[3])) in may) next
        print parts[1] ": may not include " parts[3] "; the layers are in tests/layers.sh"
        failed = 1
    }
    END { exit failed }' || status=1

# forbid PATTERN EXCEPT REASON
forbid() {
    grep -rnE --include='*.[ch]' --exclude-dir=cli --exclude="$2" "$1" \
        common plots channel codes decoder outer sim || return 0
    echo "$3"
    status=1
}

forbid '\b(printf|puts|perror|exit|_Exit)\(|\bstd(out|err)\b' - 'only sim/cli prints or exits'
forbid '\b(abort|assert)\(' 'memory.[ch]' 'only sim/cli ends the process'
forbid '\b(v?(s|sn|as|f)printf|[sf]?scanf|strto(d|f|ld|u?ll?|k)|ato[fil]|strn?casecmp|strerror)\(' \
    'c_locale.[ch]' 'these depend on the locale; use common/c_locale.h'
forbid '#include <(ctype|strings)\.h>|\bsetlocale\(' - 'these depend on the locale; use common/text.h'
forbid '\b(signal|sigaction)\(|gsl_set_error_handler|gsl_[a-z_]*alloc\(' - \
    'handlers belong to the host, and GSL calls its own when an allocation fails'
forbid 'omp parallel' parallel.c 'use parallel_for, which passes on a failed allocation'
exit $status
