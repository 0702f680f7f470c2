#include "geo/gdal_session.h"

#include <cpl_error.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

void gdal_begin(void) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
}

Status gdal_end(Status status) {
    CPLPopErrorHandler();
    return status;
}

void gdal_register_drivers(void) {
    static pthread_once_t registered = PTHREAD_ONCE_INIT;
    pthread_once(&registered, GDALAllRegister);
}

Status gdal_open(const char *path, unsigned kind, GDALDatasetH *dataset) {
    struct stat file;
    if (stat(path, &file) != 0)
        return BAD_INPUT("%s: %s", path, strerror(errno));
    if (!S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode))
        return BAD_INPUT("%s: this is not a regular file", path);
    gdal_register_drivers();
    *dataset = GDALOpenEx(path, kind | GDAL_OF_READONLY, NULL, NULL, NULL);
    if (!*dataset)
        return BAD_INPUT("%s: this is not a %s file that GDAL can read%s%s", path,
                         kind == GDAL_OF_RASTER ? "raster" : "vector",
                         *CPLGetLastErrorMsg() ? ": " : "", CPLGetLastErrorMsg());
    return OK;
}
