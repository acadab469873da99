#include "base/gunzip.h"

#include <stdlib.h>

#ifdef HAVE_ZLIB
#include <zlib.h>
#endif

struct Gunzip {
    Buffer packed;
    bool between_members;
#ifdef HAVE_ZLIB
    z_stream stream;
#endif
};

Buffer *gunzip_input(Gunzip *gunzip) {
    return &gunzip->packed;
}

bool gunzip_is_cut(const Gunzip *gunzip) {
    return !gunzip->between_members;
}

#ifdef HAVE_ZLIB

Gunzip *gunzip_new(Error *error) {
    enum { GZIP_ONLY = 16 };
    Gunzip *gunzip = mem_zeroed(sizeof *gunzip);
    if (inflateInit2(&gunzip->stream, MAX_WBITS + GZIP_ONLY) == Z_OK)
        return gunzip;
    free(gunzip);
    fail_with(error, "zlib cannot be started to unpack it");
    return NULL;
}

void gunzip_free(Gunzip *gunzip) {
    if (!gunzip)
        return;
    inflateEnd(&gunzip->stream);
    buffer_free(&gunzip->packed);
    free(gunzip);
}

bool gunzip_take(Gunzip *gunzip, char *bytes, size_t room, size_t *count, Error *error) {
    z_stream *stream = &gunzip->stream;
    int result = Z_OK;
    stream->next_in = (Bytef *)gunzip->packed.data;
    stream->avail_in = (uInt)gunzip->packed.length;
    stream->next_out = (Bytef *)bytes;
    stream->avail_out = (uInt)room;
    while (stream->avail_out && (result == Z_OK || result == Z_STREAM_END)) {
        /* Archives may be joined end to end, and padded with zeros. */
        for (; gunzip->between_members && stream->avail_in && !*stream->next_in; stream->avail_in--)
            stream->next_in++;
        if (gunzip->between_members && (!stream->avail_in || inflateReset(stream) != Z_OK))
            break;
        result = inflate(stream, Z_NO_FLUSH);
        gunzip->between_members = result == Z_STREAM_END;
    }
    buffer_drop_front(&gunzip->packed, gunzip->packed.length - stream->avail_in);
    *count = room - stream->avail_out;
    return result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR ||
           FAIL(error, "this gzip archive is damaged: %s",
                stream->msg ? stream->msg : "it cannot be unpacked");
}

#else

Gunzip *gunzip_new(Error *error) {
    fail_with(error,
              "this is a gzip archive, and this lcdsim was built without zlib. Unpack it with gunzip first");
    return NULL;
}

void gunzip_free(Gunzip *gunzip) {
    free(gunzip);
}

bool gunzip_take(Gunzip *gunzip, char *bytes, size_t room, size_t *count, Error *error) {
    (void)gunzip, (void)bytes, (void)room;
    *count = 0;
    return FAIL(error, "this lcdsim was built without zlib");
}

#endif
