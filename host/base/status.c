#include "base/status.h"

#include <stdarg.h>
#include <string.h>

enum { MESSAGE_SIZE = 2048 };

static _Thread_local char message[MESSAGE_SIZE];
static _Thread_local void (*warning_handler)(const char *, void *);
static _Thread_local void *warning_context;

const char *spindrift_message(void) { return message; }

void spindrift_on_warning(void (*handler)(const char *warning, void *context), void *context) {
    warning_handler = handler;
    warning_context = context;
}

void set_message(const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
}

void warning(const char *format, ...) {
    if (!warning_handler)
        return;
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    warning_handler(text, warning_context);
}
