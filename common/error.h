/* How the library reports failures and notes. It never prints: its caller does. */
#pragma once

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

typedef enum { STATUS_OK, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_INTERRUPTED } Status;

enum { ERROR_CAPACITY = 2048 };

/* Zero it before use. */
typedef struct {
    char message[ERROR_CAPACITY];
    const char *key; /* the setting at fault, if one is, so that a reader can add its line */
    void (*note)(void *context, const char *text); /* receives notes; may be NULL */
    void *note_context;
} Error;

void error_write(Error *error, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

/* Each records a message and has its status as value: `return error_refuse(error, ...)`. They are
 * macros so that the static analyser sees that value. */
#define error_fail(error, ...) (error_write(error, NULL, __VA_ARGS__), (Status)STATUS_FAILED)
#define error_refuse(error, ...) (error_write(error, NULL, __VA_ARGS__), (Status)STATUS_BAD_INPUT)
#define error_refuse_key(error, key, ...)                                                          \
    (error_write(error, key, __VA_ARGS__), (Status)STATUS_BAD_INPUT)

/* Puts a place and ": " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds to the end of the message. */
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Passes on a note, which does not stop the work. */
void error_note(const Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Returns from the calling function unless `call` gives STATUS_OK. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried = (call);                                                               \
        if (tried != STATUS_OK) return tried;                                                      \
    } while (0)
