/* The layout is that of MathWorks' "MAT-File Format". */
#include "codes/files/mat_outline.h"

#include "common/c_locale.h"
#include "common/memory.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

enum { FILE_HEADER = 128, WORD = 4, TAG = 2 * WORD, BUFFER = 1 << 14 };

/* How many arrays, numbers or bytes a variable may declare and not contain. matio detects so few
 * cheaply, and some writers misstate a length by a little. */
enum { MAX_MISSING = 1 << 16 };

/* What has been seen of one variable. In doubles, since claims are products that may overflow. */
typedef struct {
    double arrays, missing;
    size_t levels;
    MatName name;
    bool is_object;
    bool is_object_data; /* the nameless bytes that end a file with objects; matio fails on them */
} VariableCounts;

static bool is_safe(const VariableCounts *counts) {
    return counts->levels <= MAT_MAX_LEVELS && counts->arrays <= MAT_MAX_ARRAYS &&
           counts->missing <= MAX_MISSING;
}

static void describe_limit(const VariableCounts *counts, Error *cause) {
    if (counts->levels > MAT_MAX_LEVELS)
        error_write(cause, NULL, "its cells and structs nest deeper than the limit, %d levels",
                    MAT_MAX_LEVELS);
    else if (counts->arrays > MAT_MAX_ARRAYS)
        error_write(cause, NULL,
                    "its cells and structs claim at least %.15g arrays, past the limit, %d",
                    counts->arrays, MAT_MAX_ARRAYS);
    else
        error_write(cause, NULL, "it is damaged: it claims far more than it holds");
}

/* Versions 5 to 7 */

/* The bytes of one variable, inflated if they are compressed. */
typedef struct {
    FILE *file;
    bool big_endian, compressed, ended;
    uint64_t unread;   /* of the variable, in the file */
    uint64_t position; /* in the bytes that it gives */
    z_stream inflater;
    size_t next, filled; /* in `output` */
    unsigned char input[BUFFER], output[BUFFER];
} Stream;

static size_t read_stored(Stream *stream, unsigned char *bytes) {
    const size_t got = fread(bytes, 1, size_min(BUFFER, stream->unread), stream->file);
    stream->unread -= got;
    return got;
}

static size_t read_inflated(Stream *stream) {
    z_stream *inflater = &stream->inflater;
    inflater->next_out = stream->output;
    inflater->avail_out = BUFFER;
    do {
        if (inflater->avail_in > 0) continue;
        inflater->next_in = stream->input;
        inflater->avail_in = (uInt)read_stored(stream, stream->input);
    } while (inflate(inflater, Z_NO_FLUSH) == Z_OK && inflater->avail_out == BUFFER);
    return BUFFER - inflater->avail_out;
}

/* Whether there is a next byte. */
static bool fill(Stream *stream) {
    if (stream->next < stream->filled) return true;
    stream->next = 0;
    stream->filled =
        stream->compressed ? read_inflated(stream) : read_stored(stream, stream->output);
    stream->ended = stream->filled == 0;
    return !stream->ended;
}

static void skip_to(Stream *stream, uint64_t position) {
    while (stream->position < position && fill(stream)) {
        const size_t step = size_min(stream->filled - stream->next, position - stream->position);
        stream->next += step;
        stream->position += step;
    }
}

/* Zeros follow the end. */
static unsigned char read_byte(Stream *stream) {
    stream->position++;
    return fill(stream) ? stream->output[stream->next++] : 0;
}

static uint32_t read_word(Stream *stream) {
    uint32_t word = 0;
    for (size_t i = 0; i < WORD; i++)
        word |= (uint32_t)read_byte(stream) << 8 * (stream->big_endian ? WORD - 1 - i : i);
    return word;
}

typedef struct {
    uint32_t type, length;
    uint64_t end; /* the position after the element and its padding */
} Tag;

static Tag read_tag(Stream *stream) {
    const uint32_t first = read_word(stream);
    if (first >> 16) return (Tag){first & 0xFFFF, first >> 16, stream->position + WORD};
    const uint32_t length = read_word(stream);
    return (Tag){first, length, stream->position + ((uint64_t)length + TAG - 1) / TAG * TAG};
}

/* The elements that begin an array, in order. Only a struct has the last two. */
typedef enum { PART_FLAGS, PART_SHAPE, PART_NAME, PART_FIELD_WIDTH, PART_FIELD_NAMES } Part;

typedef struct {
    uint32_t kind;           /* a matio_classes */
    double elements, arrays; /* as claimed: by its shape, and nested directly in it */
} ArrayHeader;

static ArrayHeader read_header(Stream *stream, uint64_t end, size_t level, VariableCounts *counts) {
    ArrayHeader header = {.elements = 1};
    uint32_t field_width = 0;
    for (Part part = PART_FLAGS;
         part <= (header.kind == MAT_C_STRUCT ? PART_FIELD_NAMES : PART_NAME); part++) {
        if (part == PART_SHAPE && header.kind == MAT_C_OPAQUE) continue;
        const Tag tag = read_tag(stream);
        if (tag.end > end || stream->ended) counts->missing += tag.length;
        if (!is_safe(counts)) break;
        if (part == PART_FLAGS) header.kind = read_word(stream) & 0xFF;
        for (size_t i = 0; part == PART_SHAPE && i < tag.length / WORD && !stream->ended; i++)
            header.elements = fmin(header.elements * read_word(stream), 1e100);
        for (size_t i = 0;
             part == PART_NAME && level == 0 && i < size_min(tag.length, MAT_MAX_NAME); i++)
            counts->name.text[i] = (char)read_byte(stream);
        if (part == PART_FIELD_WIDTH) field_width = read_word(stream);
        if (part == PART_FIELD_NAMES && field_width)
            header.arrays = header.elements * floor((double)tag.length / field_width);
        skip_to(stream, tag.end);
    }
    if (header.kind == MAT_C_CELL || header.kind == MAT_C_FUNCTION) header.arrays = header.elements;
    return header;
}

/* Like matio, it goes by the number of arrays that a header claims, and not by its length. */
// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest, to MAT_MAX_LEVELS
static void walk_array(Stream *stream, Tag tag, size_t level, VariableCounts *counts) {
    if (tag.length == 0) return;
    const ArrayHeader header = read_header(stream, tag.end, level, counts);
    if (level == 0) {
        counts->is_object = header.kind == MAT_C_OPAQUE;
        counts->is_object_data = header.kind == MAT_C_UINT8 && !*counts->name.text;
    }
    if (level > 0 && header.kind >= MAT_C_DOUBLE && header.kind <= MAT_C_UINT64)
        counts->missing += fmax(0, header.elements - tag.length);
    if (header.arrays > 0) counts->levels = size_max(counts->levels, level + 1);
    counts->arrays += header.arrays;
    for (size_t i = 0; is_safe(counts) && (double)i < header.arrays; i++) {
        const Tag inner = read_tag(stream);
        if (stream->ended || (inner.length && inner.type != MAT_T_MATRIX)) {
            counts->missing += header.arrays - (double)i;
            return;
        }
        walk_array(stream, inner, level + 1, counts);
        if (is_safe(counts)) skip_to(stream, inner.end);
    }
}

/* The file is at the contents of a variable's element. */
static VariableCounts walk_variable(FILE *file, bool big_endian, Tag tag) {
    Stream stream = {file, big_endian, tag.type == MAT_T_COMPRESSED, .unread = tag.length};
    VariableCounts counts = {0};
    /* If this fails for want of memory, so does matio, which reports it. */
    if (stream.compressed && inflateInit(&stream.inflater) != Z_OK) return counts;
    if (stream.compressed) tag = read_tag(&stream);
    if (tag.type == MAT_T_MATRIX) walk_array(&stream, tag, 0, &counts);
    if (stream.compressed) inflateEnd(&stream.inflater);
    return counts;
}

/* Tells if the file is whole; matio would pad one that was cut short. */
static bool outline_tagged(FILE *file, bool big_endian, MatOutline *outline) {
    uint64_t start = FILE_HEADER;
    for (size_t index = 0; start + TAG <= outline->file_size; index++) {
        Stream outer = {file, big_endian, .unread = TAG};
        if (fseeko(file, (off_t)start, SEEK_SET) != 0) break;
        const uint32_t type = read_word(&outer), length = read_word(&outer);
        start += TAG + (uint64_t)length;
        if (outline->variables < index || start > outline->file_size) continue;
        const VariableCounts counts = walk_variable(file, big_endian, (Tag){type, length, length});
        if (!is_safe(&counts)) {
            outline->variables = index;
            outline->unsafe = counts.name;
            describe_limit(&counts, &outline->cause);
        } else if (counts.is_object && outline->object_count < COUNT_OF(outline->objects)) {
            outline->objects[outline->object_count++] = counts.name;
        } else if (counts.is_object_data && start == outline->file_size) {
            outline->variables = index;
        }
    }
    return start <= outline->file_size;
}

/* Version 7.3: a struct is a group, and a cell array a dataset of references. */

typedef struct {
    VariableCounts *counts;
    size_t level;
} Descent;

static void walk_object(hid_t object, Descent descent);

static herr_t walk_field(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    const Descent *descent = context;
    descent->counts->arrays++;
    walk_object(H5Oopen(group, name, H5P_DEFAULT), *descent);
    return !is_safe(descent->counts);
}

// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest, to MAT_MAX_LEVELS
static void walk_references(hid_t dataset, Descent descent) {
    const hid_t space = H5Dget_space(dataset);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    descent.counts->arrays += (double)(hsize_t)count;
    if (count <= 0 || !is_safe(descent.counts)) return;
    /* Not memory_allocate, which would unwind through HDF5. If it fails, so does matio. */
    hobj_ref_t *references = calloc((size_t)count, sizeof *references);
    bool sound = references &&
                 H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references) >= 0;
    for (hssize_t i = 0; sound && i < count && is_safe(descent.counts); i++) {
        const hid_t object = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &references[i]);
        sound = object >= 0;
        walk_object(object, descent);
    }
    free(references);
}

static bool holds_references(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const bool references = H5Tget_class(type) == H5T_REFERENCE;
    H5Tclose(type);
    return references;
}

/* Closes the object. */
// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest, to MAT_MAX_LEVELS
static void walk_object(hid_t object, Descent descent) {
    if (object < 0) return;
    const bool group = H5Iget_type(object) == H5I_GROUP;
    if (group || (H5Iget_type(object) == H5I_DATASET && holds_references(object))) {
        descent.counts->levels = size_max(descent.counts->levels, ++descent.level);
        if (!group)
            walk_references(object, descent);
        else if (is_safe(descent.counts))
            H5Literate(object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, walk_field, &descent);
    }
    H5Oclose(object);
}

/* matio's order of visiting the variables is unknown, so one unsafe variable blocks them all. */
static herr_t outline_linked(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    if (strcmp(name, "#refs#") == 0 || strcmp(name, "#subsystem#") == 0) return 0;
    MatOutline *outline = context;
    VariableCounts counts = {0};
    walk_object(H5Oopen(root, name, H5P_DEFAULT), (Descent){&counts});
    if (is_safe(&counts)) return 0;
    outline->variables = 0;
    c_snprintf(outline->unsafe.text, sizeof outline->unsafe.text, "%s", name);
    describe_limit(&counts, &outline->cause);
    return 1;
}

/* Tells if HDF5 can open the file. */
static bool outline_hdf5(const char *path, MatOutline *outline) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0) return false;
    H5Literate(file, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, outline_linked, outline);
    H5Fclose(file);
    return true;
}

Status mat_outline(const char *path, MatOutline *outline, Error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) return error_refuse(error, "%s: cannot read: %s", path, c_strerror(errno));
    struct stat info = {0};
    unsigned char header[FILE_HEADER] = {0};
    const bool headed = fstat(fileno(file), &info) == 0 && fread(header, FILE_HEADER, 1, file) == 1;
    *outline = (MatOutline){(uint64_t)info.st_size, SIZE_MAX};
    const unsigned char *mark = header + FILE_HEADER - WORD;
    const bool big_endian = memcmp(mark + 2, "MI", 2) == 0;
    const unsigned version = !headed || !(big_endian || memcmp(mark + 2, "IM", 2) == 0)
                                 ? MAT_FT_UNDEFINED
                                 : (unsigned)mark[!big_endian] << 8 | mark[big_endian];
    const bool whole = version != MAT_FT_MAT5 || outline_tagged(file, big_endian, outline);
    fclose(file);
    if (!whole) return error_refuse(error, "%s: the file is cut short", path);
    if (version == MAT_FT_MAT73 && !outline_hdf5(path, outline))
        return error_refuse(error,
                            "%s: HDF5 cannot open this version 7.3 file: it is cut short, damaged, "
                            "or locked by a program that is writing it",
                            path);
    return STATUS_OK;
}
