// Numbers and names in text.
#pragma once

#include "base/text_file.h"

// Reads a finite decimal number from the start of `text`, in any locale. Returns what follows it,
// or NULL if there is none.
const char *text_scan_number(const char *text, double *number);
// Whether all of `text` is one such number. If not, `number` is left as it was.
bool text_to_number(const char *text, double *number);

// Turns the minus signs and spaces of word processors and web pages into plain ones, in place.
void text_plain_signs(char *text);
// Cuts the spaces from both ends, in place.
char *text_trim(char *text);
bool text_ends_with(const char *text, const char *ending); // in any letter case

// In quotes, and with escapes.
void text_print_json(const char *text, FILE *stream);

// Whether it holds any of these, in any letter case. They end with NULL.
bool text_mentions(const char *text, const char *const *words);

// Finds the known name that is closest to a mistyped one. Start as {.typed = name}.
typedef struct {
    const char *typed;
    const char *nearest;
    size_t edits;
    char known[512];
    char advice[600];
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *known);
// `(did you mean "x"?)`, with the known names too if none is close.
const char *suggestion_advice(Suggestion *suggestion);

typedef struct {
    char text[32];
} ShortText;

// Such as "1.5 GB".
ShortText text_bytes(double bytes);
