#include "base/taken.h"

#include <stdarg.h>
#include <string.h>

static _Thread_local TakenList *collecting;

void taken_collect(TakenList *list) { collecting = list; }

static Status add_note(TakenList *list, const char *path, const char *text) {
    // A raster is opened anew for each grid that samples it.
    for (size_t k = list->count; k-- > 0 && strcmp(list->notes[k].path, path) == 0;)
        if (strcmp(list->notes[k].text, text) == 0)
            return OK;
    struct TakenNote note = {arena_format(list->arena, "%s", path),
                             arena_format(list->arena, "%s", text)};
    struct TakenNote *notes = arena_grow(list->arena, list->notes, list->count, sizeof note);
    TRY_MEMORY(notes && note.path && note.text);
    list->notes = notes;
    notes[list->count++] = note;
    return OK;
}

void taken_note(const char *path, const char *format, ...) {
    if (!collecting)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (add_note(collecting, path, text) != OK)
        warning("%s: there is no memory to note what was taken from it", path);
}

void taken_print(const TakenList *list, FILE *stream) {
    for (size_t k = 0; k < list->count; k++) {
        if (k == 0 || strcmp(list->notes[k].path, list->notes[k - 1].path) != 0)
            fprintf(stream, "\nTaken from %s:\n", list->notes[k].path);
        fprintf(stream, "  %s\n", list->notes[k].text);
    }
}
