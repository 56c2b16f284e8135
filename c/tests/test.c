/* The installed library, as a user meets it. This file is both C and C++. */

#include <huff.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define FAILS(call, code) CHECK(HUFF_getErrorCode(call) == HUFF_error_##code)

/* The longer one takes threads, and passes by a context's scratch memory. */
enum { SHORT = 5000, LONG = 1200000 };

static void fail(int line, const char* condition) {
    fprintf(stderr, "test.c:%d: %s\n", line, condition);
    exit(1);
}

/* Each buffer has just its size, so that a sanitizer sees a copy past its end. */
typedef struct {
    char* bytes;
    size_t size;
} Buffer;

static Buffer allocate(size_t size) {
    Buffer buffer = {(char*)malloc(size), size};
    CHECK(buffer.bytes || !size);
    return buffer;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static int same(Buffer a, Buffer b) {
    return a.size == b.size && (!a.size || !memcmp(a.bytes, b.bytes, a.size));
}

/* Words in a random order. */
static Buffer text(size_t size, unsigned seed) {
    static const char words[] = "the     code    of      least   variancehas     short   words,  ";
    Buffer data = allocate(size);
    for (size_t at = 0; at < size; at += 8) {
        seed = seed * 1664525 + 1013904223;
        memcpy(data.bytes + at, words + 8 * (seed >> 29), least(8, size - at));
    }
    return data;
}

static Buffer compressed(Buffer data, int level) {
    Buffer archive = allocate(HUFF_compressBound(data.size));
    archive.size = HUFF_compress(archive.bytes, archive.size, data.bytes, data.size, level);
    CHECK(!HUFF_isError(archive.size));
    archive.bytes = (char*)realloc(archive.bytes, archive.size);
    return archive;
}

/* Appends to `archive`, which has room, through buffers of at most `step` bytes. */
static void pour_in(HUFF_CCtx* cctx, Buffer* archive, Buffer data, size_t step, int directive) {
    HUFF_inBuffer input = {data.bytes, 0, 0};
    size_t result;
    do {
        HUFF_outBuffer output = {archive->bytes, archive->size + step, archive->size};
        input.size = least(input.pos + step, data.size);
        int then = input.size == data.size ? directive : HUFF_e_continue;
        result = HUFF_compressStream(cctx, &output, &input, then);
        CHECK(!HUFF_isError(result) && (result ? output.pos == output.size : input.pos == input.size));
        archive->size = output.pos;
    } while (result || input.pos < data.size);
}

/* Decodes all of `archive` through buffers of at most `step` bytes. Gives the last result. */
static size_t pour_out(HUFF_DCtx* dctx, Buffer archive, Buffer expected, size_t step) {
    Buffer data = allocate(expected.size + step);
    HUFF_inBuffer input = {archive.bytes, 0, 0};
    HUFF_outBuffer output = {data.bytes, 0, 0};
    size_t result;
    do {
        input.size = least(input.pos + step, archive.size);
        output.size = output.pos + step;
        result = HUFF_decompressStream(dctx, &output, &input);
    } while (!HUFF_isError(result) && (input.pos < archive.size || output.pos == output.size));
    data.size = output.pos;
    CHECK(same(data, expected));
    free(data.bytes);
    return result;
}

static void versions_agree(void) {
    char expected[40];
    sprintf(expected, "%d.%d.%d", HUFF_VERSION_MAJOR, HUFF_VERSION_MINOR, HUFF_VERSION_RELEASE);
    CHECK(HUFF_versionNumber() == HUFF_VERSION_NUMBER && !strcmp(HUFF_versionString(), expected));
}

static void every_error_has_its_own_text(void) {
    for (size_t code = 1; code <= HUFF_error_reach_too_long; code++) {
        CHECK(HUFF_isError(0 - code) && (size_t)HUFF_getErrorCode(0 - code) == code);
        for (size_t other = 0; other < code; other++) {
            CHECK(strcmp(HUFF_getErrorName(0 - code), HUFF_getErrorName(0 - other)));
        }
    }
    CHECK(!HUFF_isError(0) && !HUFF_isError(LONG) && HUFF_getErrorCode(LONG) == HUFF_error_no_error);
}

static void one_call_needs_just_enough_room(size_t size) {
    Buffer data = text(size, 1), archive = compressed(data, 1);
    Buffer back = allocate(size), exact = allocate(archive.size);
    CHECK(HUFF_getDecompressedSize(archive.bytes, archive.size) == size);
    CHECK(HUFF_decompress(back.bytes, size, archive.bytes, archive.size) == size && same(back, data));
    CHECK(HUFF_compress(exact.bytes, exact.size, data.bytes, size, 1) == exact.size);
    FAILS(HUFF_compress(exact.bytes + 1, exact.size - 1, data.bytes, size, 1), dst_too_small);
    if (size) FAILS(HUFF_decompress(back.bytes + 1, size - 1, archive.bytes, archive.size), dst_too_small);
    free(data.bytes), free(archive.bytes), free(back.bytes), free(exact.bytes);
}

static void faults_in_an_archive_are_named(void) {
    Buffer data = text(SHORT, 2), archive = compressed(data, HUFF_LEVEL_MAX), nothing = {NULL, 0};
    HUFF_DCtx* dctx = HUFF_createDCtx();
    for (size_t size = 0; size < archive.size; size++) {
        FAILS(HUFF_decompress(data.bytes, SHORT, archive.bytes, size), truncated);
    }
    FAILS(HUFF_getDecompressedSize("plain text", 10), not_an_archive);
    archive.bytes[archive.size / 2] ^= 1;
    FAILS(HUFF_decompress(data.bytes, SHORT, archive.bytes, archive.size), damaged);
    FAILS(pour_out(dctx, archive, nothing, 99), damaged);
    archive.bytes[archive.size / 2] ^= 1;
    FAILS(pour_out(dctx, archive, nothing, 99), damaged);
    CHECK(HUFF_DCtx_reset(dctx) == 0);
    CHECK(HUFF_decompressDCtx(dctx, data.bytes, SHORT, archive.bytes, archive.size) == SHORT);
    CHECK(pour_out(dctx, archive, data, 99) == 0);
    FAILS(pour_out(dctx, data, nothing, 99), trailing_bytes);
    HUFF_freeDCtx(dctx), free(data.bytes), free(archive.bytes);
}

static void bad_arguments_are_errors(void) {
    char room[100] = {0};
    HUFF_CCtx* cctx = HUFF_createCCtx();
    HUFF_DCtx* dctx = HUFF_createDCtx();
    HUFF_inBuffer input = {"abc", 3, 0}, past = {"abc", 3, 4}, null_input = {NULL, 3, 0};
    HUFF_outBuffer output = {room, sizeof room, 0}, null_output = {NULL, 3, 0};

    FAILS(HUFF_compress(NULL, 99, "a", 1, 0), null_pointer);
    FAILS(HUFF_compress(room, 99, NULL, 1, 0), null_pointer);
    FAILS(HUFF_compress(NULL, 0, "a", 1, 0), dst_too_small);
    CHECK(HUFF_decompress(NULL, 0, room, HUFF_compress(room, 99, NULL, 0, 0)) == 0);
    FAILS(HUFF_compress(room, 99, room + 98, 2, 0), argument);
    CHECK(!HUFF_isError(HUFF_compress(room, 98, room + 98, 2, 0)));
    FAILS(HUFF_decompress(room, 99, "a", (size_t)-2), argument);
    FAILS(HUFF_compressBound((size_t)-1), argument);
    FAILS(HUFF_getDecompressedSize(NULL, 1), null_pointer);
    FAILS(HUFF_compress(room, 99, "a", 1, HUFF_LEVEL_MAX + 1), argument);
    FAILS(HUFF_CCtx_setLevel(cctx, -1), argument);
    FAILS(HUFF_CCtx_setThreads(cctx, -1), argument);
    FAILS(HUFF_DCtx_setThreads(dctx, -1), argument);
    FAILS(HUFF_CCtx_reset(NULL), null_pointer);
    FAILS(HUFF_compressCCtx(NULL, room, 99, "a", 1), null_pointer);
    FAILS(HUFF_decompressStream(NULL, &output, &input), null_pointer);
    FAILS(HUFF_decompressStream(dctx, &null_output, &input), null_pointer);
    FAILS(HUFF_compressStream(cctx, NULL, &input, HUFF_e_end), null_pointer);
    FAILS(HUFF_compressStream(cctx, &output, &null_input, HUFF_e_end), null_pointer);
    FAILS(HUFF_compressStream(cctx, &output, &past, HUFF_e_end), argument);
    FAILS(HUFF_compressStream(cctx, &output, &input, 3), argument);

    CHECK(HUFF_compressStream(cctx, &output, &input, HUFF_e_continue) == 0);
    FAILS(HUFF_CCtx_setLevel(cctx, 1), stage);
    FAILS(HUFF_compressCCtx(cctx, room, 99, "a", 1), stage);
    output.size = output.pos + 1;
    CHECK(HUFF_compressStream(cctx, &output, &input, HUFF_e_end) != 0);
    FAILS(HUFF_compressStream(cctx, &output, &input, HUFF_e_continue), stage);
    CHECK(HUFF_CCtx_reset(cctx) == 0 && HUFF_CCtx_setLevel(cctx, 1) == 0);
    HUFF_freeCCtx(cctx), HUFF_freeDCtx(dctx), HUFF_freeCCtx(NULL), HUFF_freeDCtx(NULL);
}

static void all_ways_agree(HUFF_CCtx* cctx, HUFF_DCtx* dctx, size_t size, int level, int threads) {
    size_t step = size / 999 + 1;
    Buffer data = text(size, 3), expected = compressed(data, level ? level : HUFF_LEVEL_DEFAULT);
    Buffer archive = allocate(expected.size + step), back = allocate(size);
    CHECK(!HUFF_CCtx_setLevel(cctx, level) && !HUFF_CCtx_setThreads(cctx, threads));
    CHECK(!HUFF_DCtx_setThreads(dctx, threads));
    archive.size = HUFF_compressCCtx(cctx, archive.bytes, archive.size, data.bytes, size);
    CHECK(same(archive, expected));
    archive.size = 0;
    pour_in(cctx, &archive, data, step, HUFF_e_end);
    CHECK(same(archive, expected));
    CHECK(HUFF_decompressDCtx(dctx, back.bytes, size, archive.bytes, archive.size) == size && same(back, data));
    CHECK(pour_out(dctx, archive, data, step) == 0);
    free(data.bytes), free(expected.bytes), free(archive.bytes), free(back.bytes);
}

static void a_flush_can_be_read_and_archives_join(HUFF_CCtx* cctx, HUFF_DCtx* dctx, int threads) {
    Buffer data = text(2 * SHORT, 4), front = {data.bytes, SHORT}, rest = {data.bytes + SHORT, SHORT};
    Buffer archive = allocate(4 * SHORT), nothing = {NULL, 0}, back = allocate(2 * SHORT);
    archive.size = 0;
    CHECK(HUFF_CCtx_setThreads(cctx, threads) == 0);
    pour_in(cctx, &archive, front, 7, HUFF_e_flush);
    size_t result = pour_out(dctx, archive, front, 7);
    CHECK(result != 0 && !HUFF_isError(result) && HUFF_DCtx_reset(dctx) == 0);

    pour_in(cctx, &archive, nothing, 7, HUFF_e_end);
    size_t first_end = archive.size;
    memset(archive.bytes + archive.size, 0, 20), archive.size += 20;
    pour_in(cctx, &archive, rest, 7, HUFF_e_end);
    CHECK(pour_out(dctx, archive, data, 7) == 0);
    HUFF_inBuffer input = {archive.bytes, archive.size, 0};
    HUFF_outBuffer output = {back.bytes, back.size, 0};
    CHECK(HUFF_decompressStream(dctx, &output, &input) == 0);
    CHECK(input.pos == first_end && output.pos == SHORT);

    /* This stream is left under way, for the context to be freed with. */
    archive.size = 0;
    if (threads > 1) pour_in(cctx, &archive, front, 7, HUFF_e_flush);
    free(data.bytes), free(archive.bytes), free(back.bytes);
}

static Buffer noise(size_t size, unsigned long long seed) {
    Buffer data = allocate(size);
    for (size_t at = 0; at < size; at++) {
        seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
        data.bytes[at] = (char)(seed >> 56);
    }
    return data;
}

static void only_what_differs_from_a_base_is_stored(size_t size) {
    Buffer old = noise(size, 5), other = noise(size, 6), data = noise(size, 5), back = allocate(size);
    Buffer archive = allocate(HUFF_compressBound(size)), streamed = allocate(size);
    HUFF_Base *base = HUFF_createBase(old.bytes, size), *wrong = HUFF_createBase(other.bytes, size);
    HUFF_CCtx* cctx = HUFF_createCCtx();
    HUFF_DCtx* dctx = HUFF_createDCtx();
    memcpy(data.bytes + size / 2, "an edit", 7);
    CHECK(HUFF_CCtx_setBase(cctx, base) == 0 && !HUFF_createBase(NULL, 1));

    CHECK(!HUFF_isError(HUFF_compressCCtx(cctx, archive.bytes, archive.size, other.bytes, size)));
    archive.size = HUFF_compressCCtx(cctx, archive.bytes, archive.size, data.bytes, size);
    streamed.size = 0;
    pour_in(cctx, &streamed, data, 999, HUFF_e_end);
    CHECK(archive.size < 500 && same(streamed, archive));

    CHECK(HUFF_getDecompressedSize(archive.bytes, archive.size) == size);
    FAILS(HUFF_decompressDCtx(dctx, back.bytes, size, archive.bytes, archive.size), missing_base);
    CHECK(HUFF_DCtx_setBase(dctx, wrong) == 0);
    FAILS(HUFF_decompressDCtx(dctx, back.bytes, size, archive.bytes, archive.size), wrong_base);
    CHECK(HUFF_DCtx_setBase(dctx, base) == 0);
    HUFF_freeBase(base), HUFF_freeBase(wrong), HUFF_freeBase(NULL);
    CHECK(HUFF_decompressDCtx(dctx, back.bytes, size, archive.bytes, archive.size) == size && same(back, data));
    CHECK(pour_out(dctx, archive, data, 999) == 0);

    CHECK(HUFF_CCtx_setBase(cctx, NULL) == 0);
    FAILS(HUFF_compressCCtx(cctx, streamed.bytes, size, data.bytes, size), dst_too_small);
    HUFF_freeCCtx(cctx), HUFF_freeDCtx(dctx);
    free(old.bytes), free(other.bytes), free(data.bytes), free(back.bytes);
    free(archive.bytes), free(streamed.bytes);
}

static Buffer short_file(const char* path) {
    Buffer content = allocate(LONG);
    FILE* file = fopen(path, "rb");
    CHECK(file);
    content.size = fread(content.bytes, 1, LONG, file);
    fclose(file);
    return content;
}

/* `archive` has a reach of 16 MiB, and the base `old`. */
static void a_reach_is_limited(Buffer archive, Buffer old) {
    Buffer data = allocate(LONG);
    HUFF_Base* base = HUFF_createBase(old.bytes, old.size);
    HUFF_DCtx* dctx = HUFF_createDCtx();
    CHECK(HUFF_DCtx_setBase(dctx, base) == 0);
    CHECK(HUFF_DCtx_setMaxReach(dctx, (1 << 24) - 1) == 0);
    FAILS(HUFF_decompressDCtx(dctx, data.bytes, LONG, archive.bytes, archive.size), reach_too_long);
    CHECK(HUFF_DCtx_setMaxReach(dctx, 1 << 24) == 0);
    CHECK(!HUFF_isError(HUFF_decompressDCtx(dctx, data.bytes, LONG, archive.bytes, archive.size)));
    HUFF_freeDCtx(dctx), HUFF_freeBase(base), free(old.bytes), free(archive.bytes), free(data.bytes);
}

int main(int argc, char** argv) {
    CHECK(argc == 3);
    versions_agree();
    every_error_has_its_own_text();
    one_call_needs_just_enough_room(0);
    one_call_needs_just_enough_room(SHORT);
    one_call_needs_just_enough_room(LONG);
    faults_in_an_archive_are_named();
    bad_arguments_are_errors();
    only_what_differs_from_a_base_is_stored(SHORT);
    only_what_differs_from_a_base_is_stored(LONG);
    a_reach_is_limited(short_file(argv[1]), short_file(argv[2]));

    HUFF_CCtx* cctx = HUFF_createCCtx();
    HUFF_DCtx* dctx = HUFF_createDCtx();
    all_ways_agree(cctx, dctx, 0, 0, 1);
    all_ways_agree(cctx, dctx, SHORT, 0, 1);
    all_ways_agree(cctx, dctx, SHORT, 1, 0);
    all_ways_agree(cctx, dctx, LONG, 1, 3);
    all_ways_agree(cctx, dctx, LONG / 4, 3, 1);
    a_flush_can_be_read_and_archives_join(cctx, dctx, 1);
    a_flush_can_be_read_and_archives_join(cctx, dctx, 2);
    HUFF_freeCCtx(cctx), HUFF_freeDCtx(dctx);
    return 0;
}
