#include "geo/gdal_session.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <errno.h>
#include <ogr_srs_api.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include "base/background.h"
#include "base/files.h"
#include "base/foreign_formats.h"
#include "base/packed.h"
#include "base/text.h"

// GDAL never frees a file system that is replaced: 3 kB, once. Only its C++ API can point to them.
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
void *gdal_file_system(const char *path) __asm__("_ZN14VSIFileManager10GetHandlerEPKc");
#define EXCUSE_LEAK_OF_FILE_SYSTEM(prefix) __lsan_ignore_object(gdal_file_system(prefix))
#else
#define EXCUSE_LEAK_OF_FILE_SYSTEM(prefix) (void)(prefix)
#endif

// Formats that hold their own data. Left out are those that point to data elsewhere, such as VRT,
// and the clients of services and databases.
static const char *const plain_formats[] = {"GTiff",      "AAIGrid",     "GRASSASCIIGrid",
                                            "netCDF",     "GRIB",        "HFA",
                                            "AIG",        "EHdr",        "ENVI",
                                            "DTED",       "SRTMHGT",     "USGSDEM",
                                            "GSAG",       "GSBG",        "GS7BG",
                                            "SAGA",       "BT",          "BAG",
                                            "XYZ",        "LCP",         "RST",
                                            "ZMap",       "JP2OpenJPEG", "PNG",
                                            "JPEG",       "GIF",         "BMP",
                                            "PNM",        "WEBP",        "TGA",
                                            "GPKG",       "GeoJSON",     "GeoJSONSeq",
                                            "ESRIJSON",   "TopoJSON",    "ESRI Shapefile",
                                            "FlatGeobuf", "OpenFileGDB", "MapInfo File",
                                            "KML",        "LIBKML",      "GML",
                                            "DXF",        "CSV",         "OSM",
                                            "OGR_GMT",    "MEM",         "Memory",
                                            NULL};
static const char *const local_file_systems[] = {"/vsimem/", "/vsizip/",     "/vsigzip/",
                                                 "/vsitar/", "/vsisubfile/", NULL};

static bool is_listed(const char *const *list, const char *name) {
    return CSLFindString((CSLConstList)list, name) >= 0;
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context) {
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("Spindrift does not use the network");
    return result;
}

static void *refuse_open(void *context, const char *path, const char *access) {
    (void)context, (void)path, (void)access;
    return errno = EACCES, NULL;
}

static void close_remote_file_systems(void) {
    static char **prefixes; // GDAL keeps pointers to them
    prefixes = CSLAddString(VSIGetFileSystemsPrefixes(), "/vsicurl?");
    VSIFilesystemPluginCallbacksStruct *nothing = VSIAllocFilesystemPluginCallbacksStruct();
    nothing->open = refuse_open;
    for (char **prefix = prefixes; *prefix; prefix++) {
        if (is_listed(local_file_systems, *prefix))
            continue;
        EXCUSE_LEAK_OF_FILE_SYSTEM(*prefix);
        VSIInstallPluginHandler(*prefix, nothing);
    }
    VSIFreeFilesystemPluginCallbacksStruct(nothing);
}

// GDAL opens side-car files with any driver that it has, so the others must go. A program that set
// GDAL up before it called this library keeps what it chose.
static void set_up_offline(void) {
    if (GDALGetDriverCount() > 0)
        return;
    GDALAllRegister();
    for (int k = GDALGetDriverCount(); k-- > 0;) {
        GDALDriverH driver = GDALGetDriver(k);
        if (is_listed(plain_formats, GDALGetDriverShortName(driver)))
            continue;
        GDALDeregisterDriver(driver);
        GDALDestroyDriver(driver);
    }
    close_remote_file_systems();
    OSRSetPROJEnableNetwork(false);
}

static _Thread_local unsigned depth, unpacked; // of brackets; archives since the outermost began

static const char *unpacked_folder(unsigned archive) {
    return CPLSPrintf("/vsimem/spindrift-%p-%u", (void *)&unpacked, archive);
}

void gdal_begin(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLHTTPPushFetchCallback(refuse_fetch, NULL);
    pthread_once(&once, set_up_offline);
    CPLErrorReset();
    depth++;
}

Status gdal_end(Status status) {
    for (depth--; depth == 0 && unpacked > 0;)
        VSIRmdirRecursive(unpacked_folder(--unpacked));
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
    return status;
}

// GML would leave a .gfs file beside its input. The @ keeps other drivers from complaining.
static GDALDatasetH open_plain(const char *name, unsigned kind) {
    static const char *const options[] = {"@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO", NULL};
    return GDALOpenEx(name, kind | GDAL_OF_READONLY, plain_formats, options, NULL);
}

static Status put_in_memory(const char *name, const char *bytes, size_t size) {
    VSILFILE *file = VSIFOpenL(name, "wb");
    bool whole = file && VSIFWriteL(bytes, 1, size, file) == size;
    TRY_MEMORY(file && VSIFCloseL(file) == 0 && whole);
    return OK;
}

static bool needs_decoding(const PackedMember *file) {
    if (!(text_ends_with(file->name, ".asc") || text_ends_with(file->name, "json")))
        return false;
    for (size_t k = 0; k < file->size; k++)
        if (!file->bytes[k] || (unsigned char)file->bytes[k] > 127)
            return true;
    return file->size > 0 && strchr(" \t\r\n", *file->bytes);
}

// GDAL takes text only as UTF-8, and reads as 0 any word in a grid that is not a plain number.
static Status decode(Arena *arena, const char *path, PackedMember *file) {
    char *text = NULL;
    TRY(text_decode(arena, path, NULL, file->bytes, file->size, &text));
    text_plain_signs(text);
    file->bytes = text + strspn(text, " \t\n");
    file->size = strlen(file->bytes);
    return OK;
}

// A grid that is alone takes the .prj that stands beside its file, which is `path`.
static Status bring_projection(Arena *arena, const char *path, const char *name) {
    const char *beside = arena_format(arena, "%s/%s", CPLGetDirname(path), CPLGetFilename(name));
    char *text = NULL;
    TRY_MEMORY(beside);
    for (int k = 0; k < 2; k++)
        if (text_read_file(arena, CPLResetExtension(beside, k ? "PRJ" : "prj"), &text) == OK)
            return put_in_memory(CPLResetExtension(name, "prj"), text, strlen(text));
    return OK;
}

// Side-car files open as data too, and so may the tables that describe a download.
static bool is_data(const char *name, unsigned kind, size_t company) {
    static const char *const side_cars[] = {"dbf", "shx", "ovr", "msk", "aux", "xml", "prj", "txt",
                                            "csv", "png", "jpg", "dat", "map", "mid", "id",  NULL};
    return company == 1 || (!is_listed(side_cars, CPLGetExtension(name)) &&
                            GDALIdentifyDriverEx(name, kind, plain_formats, NULL));
}

static Status hold_in_memory(Arena *arena, Arena *scratch, const char *path, unsigned kind,
                             PackedMembers files, GdalNames *names) {
    const char *folder = arena_format(scratch, "%s", unpacked_folder(unpacked++)), **all = NULL;
    TRY_MEMORY(folder);
    TRY_ALLOCATE(scratch, all, files.count);
    for (size_t k = 0; k < files.count; k++) {
        VSIStatBufL found;
        TRY_MEMORY(all[k] = arena_format(arena, "%s/%s", folder, files.items[k].name));
        if (VSIStatL(all[k], &found) == 0)
            return BAD_INPUT("%s holds two files called %s; unpack it", path, files.items[k].name);
        if (needs_decoding(&files.items[k]))
            TRY(decode(scratch, path, &files.items[k]));
        TRY(put_in_memory(all[k], files.items[k].bytes, files.items[k].size));
    }
    if (files.count == 1)
        TRY(bring_projection(scratch, path, all[0]));
    for (size_t k = 0; k < files.count; k++)
        if (is_data(all[k], kind, files.count))
            TRY_APPEND(arena, names->items, names->count, all[k]);
    return names->count > 0 ? OK
                            : BAD_INPUT("%s holds no %s file in a known format", path,
                                        kind == GDAL_OF_RASTER ? "raster" : "vector");
}

static Status unpack(Arena *arena, Arena *scratch, const char *path, unsigned kind,
                     GdalNames *names) {
    PackedMembers files = {&(PackedMember){.name = CPLGetFilename(path)}, 1};
    bool is_own_kind = text_ends_with(path, ".kmz") || text_ends_with(path, ".gdb.zip");
    if (packed_recognises(path)) {
        TRY((is_own_kind ? packed_list : packed_read)(scratch, path, &files));
        if (!is_own_kind)
            return hold_in_memory(arena, scratch, path, kind, files, names);
    } else if ((text_ends_with(path, ".asc") || text_ends_with(path, "json")) &&
               text_read_bytes(scratch, path, &files.items->bytes, &files.items->size) == OK &&
               needs_decoding(files.items)) {
        return hold_in_memory(arena, scratch, path, kind, files, names);
    }
    const char *name = file_on_disk(arena, path);
    TRY_MEMORY(name);
    TRY_APPEND(arena, names->items, names->count, name);
    return OK;
}

Status gdal_unpack(Arena *arena, const char *path, unsigned kind, GdalNames *names) {
    struct stat file;
    *names = (GdalNames){0};
    if (stat(path, &file) != 0)
        return BAD_INPUT("%s: %s", path, strerror(errno));
    if (!S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode))
        return BAD_INPUT("%s: this is not a regular file", path);
    background_wait(); // GDAL may call NetCDF
    Arena scratch = {0};
    Status status = unpack(arena, &scratch, path, kind, names);
    arena_release(&scratch);
    return status;
}

Status gdal_open_unpacked(const char *path, const char *name, unsigned kind,
                          GDALDatasetH *dataset) {
    vsi_l_offset size = 0;
    CPLErrorReset();
    if (!(*dataset = open_plain(name, kind))) {
        const char *bytes = (const char *)VSIGetMemFileBuffer(name, &size, false);
        TRY(bytes ? foreign_format_refuse(path, bytes, (size_t)size) : foreign_file_refuse(path));
    }
    if (!*dataset && text_ends_with(name, ".vrt"))
        return BAD_INPUT("%s: a VRT could point anywhere, so it is not read. Name its files, or "
                         "convert it with gdal_translate or ogr2ogr",
                         path);
    if (!*dataset)
        return BAD_INPUT("%s: this is not a %s file in a known format%s%s", path,
                         kind == GDAL_OF_RASTER ? "raster" : "vector",
                         *CPLGetLastErrorMsg() ? ": " : "", CPLGetLastErrorMsg());
    if (!GDALGetMetadataItem(*dataset, "OVERVIEW_FILE", "OVERVIEWS"))
        return OK;
    GDALClose(*dataset);
    *dataset = NULL;
    return BAD_INPUT("%s: its OVERVIEW_FILE could point anywhere, so it is not read. Remove that "
                     "from its metadata or its .aux.xml",
                     path);
}

Status gdal_open(const char *path, unsigned kind, GDALDatasetH *dataset) {
    Arena arena = {0};
    GdalNames names;
    *dataset = NULL;
    Status status = gdal_unpack(&arena, path, kind, &names);
    if (status == OK && names.count > 1)
        status = BAD_INPUT("%s holds several files, such as %s and %s; unpack it and name those "
                           "that you want",
                           path, CPLGetFilename(names.items[0]), CPLGetFilename(names.items[1]));
    if (status == OK)
        status = gdal_open_unpacked(path, names.items[0], kind, dataset);
    arena_release(&arena);
    return status;
}
