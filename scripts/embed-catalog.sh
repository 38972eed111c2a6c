#!/bin/sh
# Prints the C source that holds each FOLDER/RELEASE/NAME.ustm as a string, by name and then release.
set -eu
echo '#include "codes/catalog/catalog.h"'
echo 'const CatalogFile CATALOG_FILES[] = {'
cd "$1"
printf '%s\n' */*.ustm | LC_ALL=C sort -t/ -k2,2V -k1,1V | while IFS=/ read -r release name; do
    echo "{\"$name\", RELEASE($(echo "$release" | tr . ,)),"
    sed 's/[\\"?]/\\&/g; s/.*/"&\\n"/' "$release/$name"
    echo '},'
done
echo '{0}};'
