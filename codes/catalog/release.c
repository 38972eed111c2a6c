#include "codes/catalog/release.h"

#include "common/c_locale.h"
#include "common/version.h"

#include <string.h>

Release release_read(const char *text) {
    Release release = 0;
    for (int part = 0; part < 3; part++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits < 1 || digits > 3 || text[digits] != (part < 2 ? '.' : '\0')) return 0;
        release = 1000 * release + (Release)c_strtou64(text, NULL);
        text += digits + 1;
    }
    return release;
}

Release release_current(void) { return release_read(USTM_VERSION); }

ReleaseText release_write(Release release) {
    ReleaseText written;
    c_snprintf(written.text, sizeof written.text, "%u.%u.%u", release / 1000000,
               release / 1000 % 1000, release % 1000);
    return written;
}
