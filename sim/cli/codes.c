#include "codes/catalog/catalog.h"
#include "codes/families/family.h"
#include "sim/cli/code_table.h"
#include "sim/cli/command.h"

#include <stdio.h>

static void print_families(void) {
    enum { NAME_WIDTH = 27 };
    printf("Families:\n");
    for (size_t i = 0; family_name(i); i++) {
        const Family *family = family_get(i);
        if (family->build_fixed) continue;
        int used = printf("  %s%s", family->name, family->parameters);
        if (used > NAME_WIDTH) {
            printf("\n");
            used = 0;
        }
        printf("%*s %s\n", NAME_WIDTH - used, "", family->summary);
    }
}

static void print_single_codes(TableFormat format) {
    for (size_t i = 0; family_name(i); i++) {
        if (!family_get(i)->build_fixed) continue;
        Code code = family_get(i)->build_fixed();
        const CodeInfo info = code_info_brief(code_dimensions(&code),
                                              diversity_measure(&code, &(Workers){.threads = 1}));
        code_table_row(family_name(i), &info, format);
        code_destroy(&code);
    }
}

static void print_catalogue(TableFormat format) {
    for (size_t i = 0; i < catalog_count(); i++) {
        const CatalogEntry entry = catalog_entry(i);
        const CodeInfo info =
            code_info_brief((Dimensions){entry.antennas, entry.rows, entry.size}, entry.diversity);
        code_table_row(entry.name, &info, format);
    }
}

static Status list_codes(const Arguments *arguments, Error *error) {
    (void)error;
    const TableFormat format = arguments->flags[FLAG_CSV] ? TABLE_BRIEF_CSV : TABLE_ALIGNED;
    const bool catalogue = arguments->flags[FLAG_CATALOGUE] || arguments->flags[FLAG_CSV];
    if (format == TABLE_ALIGNED) {
        print_families();
        printf("\nSingle codes%s. A square code's rate is the differential one:\n",
               catalogue ? ", and the catalogue" : "");
    }
    code_table_row(NULL, NULL, format);
    print_single_codes(format);
    if (catalogue)
        print_catalogue(format);
    else
        printf("\n`ustm codes --catalogue` adds the %zu stored codes behind best-sum and "
               "best-product.\n",
               catalog_count());
    return STATUS_OK;
}

const Command COMMAND_CODES = {
    .name = "codes",
    .usage = "[--catalogue] [--csv]",
    .summary = "List the families of codes, the single codes and, on request, the catalogue.",
    .example = "ustm codes",
    .flags = 1U << FLAG_CATALOGUE | 1U << FLAG_CSV,
    .run = list_codes,
};
