/* libhuff: fast compression for everyday files and for numbers. MIT licence.
 *
 * It makes and opens the archives of the `huff` command, with an interface that follows zstd.h.
 *
 * Errors   A function that returns size_t returns an error in the same value: test it with HUFF_isError().
 *          A null pointer is an error, except for a buffer of size 0 and where a comment allows it.
 * Buffers  A call's input and output must not overlap, which is an error, and no other thread may write to
 *          either during the call. No pointer to them is kept. The output must not overlap a base.
 * Threads  A context serves one thread at a time. Different contexts need no locking.
 * Memory   Where a buffer for data cannot be had, the call fails with HUFF_error_memory, and where a thread
 *          cannot, fewer do the work. If any other allocation fails, such as that of a context or of a match
 *          finder's tables, the process is aborted, as in any Rust program.
 * Bugs     No panic or unwinding reaches the caller: the call fails with HUFF_error_internal.
 */

#ifndef HUFF_H
#define HUFF_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Version ---- */

#define HUFF_VERSION_MAJOR 0
#define HUFF_VERSION_MINOR 2
#define HUFF_VERSION_RELEASE 0
#define HUFF_VERSION_NUMBER (HUFF_VERSION_MAJOR * 10000 + HUFF_VERSION_MINOR * 100 + HUFF_VERSION_RELEASE)

/* The version of the library that is running, as HUFF_VERSION_NUMBER and as "0.2.0". */
unsigned HUFF_versionNumber(void);
const char* HUFF_versionString(void);

/* ---- Errors ---- */

/* These keep their numbers. Later versions may add more. */
typedef enum {
    HUFF_error_no_error = 0,
    HUFF_error_internal = 1,     /* a bug in huff */
    HUFF_error_memory = 2,
    HUFF_error_null_pointer = 3,
    HUFF_error_argument = 4,     /* a value out of range, or buffers that overlap */
    HUFF_error_stage = 5,        /* the call has to wait for the end of the stream, or for a reset */
    HUFF_error_dst_too_small = 6,
    HUFF_error_not_an_archive = 7,
    HUFF_error_truncated = 8,
    HUFF_error_trailing_bytes = 9, /* what follows an archive is neither zeros nor another archive */
    HUFF_error_damaged = 10,
    HUFF_error_version = 11,     /* the archive needs a newer huff */
    HUFF_error_missing_base = 12,
    HUFF_error_wrong_base = 13,
    HUFF_error_reach_too_long = 14 /* see HUFF_DCtx_setMaxReach() */
} HUFF_ErrorCode;

unsigned HUFF_isError(size_t result);
HUFF_ErrorCode HUFF_getErrorCode(size_t result);
/* The text for a result. It is static, and never null. */
const char* HUFF_getErrorName(size_t result);

/* ---- One call, on the caller's thread ---- */

/* Level 1 is the plain Huffman coder, and finds no repeats. Level 0 stands for the default. */
#define HUFF_LEVEL_MIN 1
#define HUFF_LEVEL_DEFAULT 3
#define HUFF_LEVEL_MAX 9

/* A capacity that is always enough to compress srcSize bytes in one call, also against a base. */
size_t HUFF_compressBound(size_t srcSize);

/* Returns the size of the archive. */
size_t HUFF_compress(void* dst, size_t dstCapacity, const void* src, size_t srcSize, int level);

/* Returns the size of the data in an archive, or in several that were joined, from all their headers.
 * It can be thousands of times srcSize: check it before you allocate for input that you do not trust. */
size_t HUFF_getDecompressedSize(const void* src, size_t srcSize);

/* Returns the size of the data. After an error, dst may hold bytes that failed their checksum. */
size_t HUFF_decompress(void* dst, size_t dstCapacity, const void* src, size_t srcSize);

/* ---- Bases ----
 *
 * A base is what the data is likely to repeat: its last version, or a dictionary from `huff --train`. An
 * archive that is made against one needs the same to be read. It is indexed once, by the first compression,
 * and may serve many contexts and threads at once.
 */

typedef struct HUFF_Base_s HUFF_Base;

/* The bytes are NOT copied. They must stay, unchanged, until the base is freed and each context that was
 * given it is freed or has another. Returns null if src is null and srcSize is not 0. */
HUFF_Base* HUFF_createBase(const void* src, size_t srcSize);
/* Takes null too. Contexts that were given it go on using it. */
void HUFF_freeBase(HUFF_Base* base);

/* ---- Contexts ----
 *
 * A context keeps settings, scratch memory for short inputs, and the state of a stream. A setting lasts until
 * it is set again. While a stream is under way, settings and one-call functions fail with HUFF_error_stage.
 * Functions that have nothing else to return give 0.
 */

typedef struct HUFF_CCtx_s HUFF_CCtx;

/* The default level, and one thread. */
HUFF_CCtx* HUFF_createCCtx(void);
/* Takes null too. */
void HUFF_freeCCtx(HUFF_CCtx* cctx);
/* Drops any stream, also one that has failed, and keeps the settings. */
size_t HUFF_CCtx_reset(HUFF_CCtx* cctx);
size_t HUFF_CCtx_setLevel(HUFF_CCtx* cctx, int level);
/* The most threads that code; 0 is one for each core. The archive does not depend on it. A stream keeps its
 * threads between calls, so a child that is forked meanwhile cannot go on with it. */
size_t HUFF_CCtx_setThreads(HUFF_CCtx* cctx, int threads);
/* Null is no base. */
size_t HUFF_CCtx_setBase(HUFF_CCtx* cctx, const HUFF_Base* base);
size_t HUFF_compressCCtx(HUFF_CCtx* cctx, void* dst, size_t dstCapacity, const void* src, size_t srcSize);

typedef struct HUFF_DCtx_s HUFF_DCtx;

/* One thread. */
HUFF_DCtx* HUFF_createDCtx(void);
/* Takes null too. */
void HUFF_freeDCtx(HUFF_DCtx* dctx);
/* Drops any stream, also one that has failed, and keeps the settings. */
size_t HUFF_DCtx_reset(HUFF_DCtx* dctx);
/* The most threads for HUFF_decompressDCtx(); 0 is one for each core. A stream uses the caller's. */
size_t HUFF_DCtx_setThreads(HUFF_DCtx* dctx, int threads);
/* Null is no base. An archive that needs none ignores it. */
size_t HUFF_DCtx_setBase(HUFF_DCtx* dctx, const HUFF_Base* base);
/* The most memory that an archive from `huff --long` may ask for. It is 128 MiB by default. */
size_t HUFF_DCtx_setMaxReach(HUFF_DCtx* dctx, unsigned long long bytes);
size_t HUFF_decompressDCtx(HUFF_DCtx* dctx, void* dst, size_t dstCapacity, const void* src, size_t srcSize);

/* ---- Streams ----
 *
 * A call reads from input->pos and writes from output->pos, and moves both on. Memory is bounded. A stream
 * that has failed gives the same error until its context is reset. Bad arguments do not fail it.
 */

typedef struct {
    const void* src;
    size_t size;
    size_t pos;
} HUFF_inBuffer;

typedef struct {
    void* dst;
    size_t size;
    size_t pos;
} HUFF_outBuffer;

typedef enum {
    HUFF_e_continue = 0, /* more input will come */
    HUFF_e_flush = 1,    /* write all so far, so that a reader can decode it; this costs some compression */
    HUFF_e_end = 2       /* this is the last input */
} HUFF_EndDirective;

/* Returns 0 once it has taken all the input and done what `directive`, a HUFF_EndDirective, asks. Any other
 * result that is no error means that the output is full: make room, and call again with the same directive.
 * Once HUFF_e_end has returned 0, the next call starts another archive. */
size_t HUFF_compressStream(HUFF_CCtx* cctx, HUFF_outBuffer* output, HUFF_inBuffer* input, int directive);

/* Returns 0 when an archive has ended and all its data has been given. input->pos is then just past it, and
 * later calls go on with any archive that follows, past any zeros. Any other result that is no error means
 * that it needs room if the output is full, and else more input. So if the input ends and the last result
 * was not 0, the archive is truncated. It gives only bytes that have passed their checksum. */
size_t HUFF_decompressStream(HUFF_DCtx* dctx, HUFF_outBuffer* output, HUFF_inBuffer* input);

#ifdef __cplusplus
}
#endif

#endif
