/* The text files of the Game of Sloanes (Jasper, King and Mixon): L lines in C^T, so M = 1. One
 * number a line, all real parts vector by vector and then all imaginary parts, which a real packing
 * leaves out. Only the file's name, as 3x16_tag.txt, gives T and L. */
#pragma once

#include "codes/code.h"
#include "codes/files/file_name.h"
#include "common/text.h"

/* The numbers may come in other orders; see sloanes_order.h. The caller destroys `code`, whatever
 * the status. */
Status sloanes_load(const FileName *name, Code *code, Error *error);

void sloanes_print(const Code *code, Text *contents);

/* Refuses a code that the format cannot hold, and a name that does not give its shape. */
Status sloanes_check(const char *path, Dimensions dimensions, Error *error);
