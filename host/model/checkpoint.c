// The file: a header, then pieces that each start with their size in 8 bytes, then a CRC-32 of all
// that. Numbers are in the machine's byte order; in the other order the version does not match.
#include "model/checkpoint.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { BUFFER_BYTES = 1 << 22 };

typedef struct {
    char magic[20];
    uint32_t version;
} Header;

static const Header present_header = {"SPINDRIFT CHECKPOINT", CHECKPOINT_FORMAT_VERSION};

static Status cannot_write(const Checkpoint *checkpoint) {
    return FAILED("%s: cannot write the checkpoint: %s", checkpoint->path, strerror(errno));
}

static void transfer(Checkpoint *checkpoint, void *data, size_t bytes) {
    if (checkpoint->status != OK || bytes == 0)
        return;
    if (checkpoint->loading && fread(data, bytes, 1, checkpoint->file) != 1)
        checkpoint->status = BAD_INPUT("%s: this checkpoint is cut short", checkpoint->path);
    else if (!checkpoint->loading && fwrite(data, bytes, 1, checkpoint->file) != 1)
        checkpoint->status = cannot_write(checkpoint);
    else
        checkpoint->checksum = (uint32_t)crc32_z(checkpoint->checksum, data, bytes);
}

static void transfer_size(Checkpoint *checkpoint, size_t bytes) {
    uint64_t stored = bytes;
    transfer(checkpoint, &stored, sizeof stored);
    if (checkpoint->status == OK && stored != bytes)
        checkpoint->status =
            BAD_INPUT("%s: this checkpoint does not fit the case; has an input file changed?",
                      checkpoint->path);
}

void checkpoint_host(Checkpoint *checkpoint, void *data, size_t bytes) {
    transfer_size(checkpoint, bytes);
    transfer(checkpoint, data, bytes);
}

// Passes bytes through a buffer: to or from the device, or nowhere if `array` is NULL.
static void stream(Checkpoint *checkpoint, char *array, size_t bytes) {
    char *buffer = malloc(BUFFER_BYTES);
    if (!buffer && checkpoint->status == OK)
        checkpoint->status = FAILED("out of memory");
    for (size_t done = 0; done < bytes && checkpoint->status == OK; done += BUFFER_BYTES) {
        size_t part = bytes - done < BUFFER_BYTES ? bytes - done : BUFFER_BYTES;
        if (array && !checkpoint->loading)
            device_download(checkpoint->device, buffer, array + done, part);
        transfer(checkpoint, buffer, part);
        if (array && checkpoint->loading && checkpoint->status == OK)
            device_upload(checkpoint->device, array + done, buffer, part);
    }
    free(buffer);
}

void checkpoint_device(Checkpoint *checkpoint, void *array, size_t bytes) {
    transfer_size(checkpoint, bytes);
    if (checkpoint->status == OK && device_error(checkpoint->device))
        checkpoint->status = FAILED("%s", device_error(checkpoint->device));
    stream(checkpoint, array, bytes);
}

static Status outcome(const Checkpoint *checkpoint, Status so_far) {
    TRY(checkpoint->status);
    TRY(so_far);
    return device_error(checkpoint->device) ? FAILED("%s", device_error(checkpoint->device)) : OK;
}

Status checkpoint_begin_saving(const char *path, const char *draft, Device *device,
                               Checkpoint *checkpoint) {
    *checkpoint = (Checkpoint){.path = path, .device = device, .file = fopen(draft, "wb")};
    if (!checkpoint->file)
        return cannot_write(checkpoint);
    Header header = present_header;
    transfer(checkpoint, &header, sizeof header);
    return OK;
}

Status checkpoint_end_saving(Checkpoint *checkpoint, const char *draft, Status so_far) {
    transfer(checkpoint, &(uint32_t){checkpoint->checksum}, sizeof(uint32_t));
    Status status = outcome(checkpoint, so_far);
    if (status == OK && (fflush(checkpoint->file) != 0 || fsync(fileno(checkpoint->file)) != 0))
        status = cannot_write(checkpoint);
    if (fclose(checkpoint->file) != 0 && status == OK)
        status = cannot_write(checkpoint);
    if (status == OK && rename(draft, checkpoint->path) != 0)
        status = cannot_write(checkpoint);
    if (status != OK)
        remove(draft);
    return status;
}

static Status verify(Checkpoint *checkpoint, size_t file_bytes) {
    Header header = {0};
    uint32_t stored = 0;
    transfer(checkpoint, &header, sizeof header);
    TRY(checkpoint->status);
    if (memcmp(header.magic, present_header.magic, sizeof header.magic) != 0)
        return BAD_INPUT("%s: this is not a checkpoint of Spindrift", checkpoint->path);
    if (header.version != present_header.version)
        return BAD_INPUT("%s: this checkpoint has format %u, which this version cannot read",
                         checkpoint->path, header.version);
    if (file_bytes > sizeof header + sizeof stored)
        stream(checkpoint, NULL, file_bytes - sizeof header - sizeof stored);
    uint32_t found = checkpoint->checksum;
    transfer(checkpoint, &stored, sizeof stored);
    TRY(checkpoint->status);
    if (stored != found || fseek(checkpoint->file, sizeof header, SEEK_SET) != 0)
        return BAD_INPUT("%s: this checkpoint is damaged or cut short: its checksum is wrong",
                         checkpoint->path);
    return OK;
}

Status checkpoint_begin_loading(const char *path, Device *device, Checkpoint *checkpoint) {
    struct stat file;
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return BAD_INPUT("%s: this is not a regular file", path);
    *checkpoint =
        (Checkpoint){.loading = true, .path = path, .device = device, .file = fopen(path, "rb")};
    if (!checkpoint->file)
        return BAD_INPUT("%s: cannot resume: %s", path, strerror(errno));
    Status status = verify(checkpoint, (size_t)file.st_size);
    if (status != OK)
        fclose(checkpoint->file);
    return status;
}

Status checkpoint_end_loading(Checkpoint *checkpoint, Status so_far) {
    fclose(checkpoint->file);
    return outcome(checkpoint, so_far);
}
