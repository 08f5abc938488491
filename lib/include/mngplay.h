/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmngplay plays MNG, JNG and PNG files: it gives each frame as a whole
 * picture, with its time. It keeps no clock and draws nothing.
 *
 * A player is for one thread at a time, and players share nothing. No function
 * aborts on misuse or on a bad file.
 *
 * The player owns all that it hands out. Later versions may add fields to the
 * end of the structs, and values to the enums. */
#ifndef MNGPLAY_H
#define MNGPLAY_H

#include <stddef.h>
#include <stdint.h>

#ifndef MNGPLAY_API
#define MNGPLAY_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* For a time or a count that is not known, or has no end. All times are in
 * nanoseconds. */
#define MNGPLAY_UNKNOWN UINT64_MAX

typedef struct MngplayPlayer MngplayPlayer;

typedef enum
{
  MNGPLAY_OK = 0,
  MNGPLAY_END = 1, /* there is no further frame */
  MNGPLAY_NEED_DATA = 2, /* call mngplay_feed(), and then try again */
  MNGPLAY_FAILED = -1, /* mngplay_get_error() tells why */
  MNGPLAY_MISUSE = -2 /* a bad argument, or a call out of order; no effect */
} MngplayResult;

/* Such as "1.0.0". */
MNGPLAY_API const char *mngplay_get_version (void);

MNGPLAY_API MngplayPlayer *mngplay_new (void);
/* @player may be NULL. */
MNGPLAY_API void mngplay_free (MngplayPlayer *player);

/* Options */

typedef enum
{
  /* An MngplayPixelFormat. The default is RGBA. */
  MNGPLAY_OPTION_PIXEL_FORMAT = 1,
  /* How often the file is played. 0 is as often as it asks, and -1 for ever.
   * The default is 1, which also ends an endless loop inside the file after ten
   * seconds. */
  MNGPLAY_OPTION_LOOP_COUNT = 2,
  /* Threads that decode. 0 is one for each core. The default is 1, which starts
   * none. The frames never depend on it. */
  MNGPLAY_OPTION_THREADS = 3,
  /* The most bytes for the canvas, objects and images. The default is 1 GiB. */
  MNGPLAY_OPTION_MAX_MEMORY = 4,
  /* An MngplayDispose. The default is AUTO. */
  MNGPLAY_OPTION_DISPOSE = 5,
  /* An MngplayBackground. The default is TRANSPARENT. */
  MNGPLAY_OPTION_BACKGROUND = 6,
  /* 0xRRGGBB. The default is black. */
  MNGPLAY_OPTION_BACKGROUND_COLOR = 7,
  /* 1, the default, converts gAMA, cHRM and iCCP to sRGB; 0 does not. */
  MNGPLAY_OPTION_COLOR_MANAGEMENT = 8
} MngplayOption;

/* Named by the order of the samples in memory. Alpha is not premultiplied. */
typedef enum
{
  MNGPLAY_PIXEL_FORMAT_RGBA = 0,
  MNGPLAY_PIXEL_FORMAT_BGRA = 1,
  MNGPLAY_PIXEL_FORMAT_RGB = 2, /* always laid on the background */
  MNGPLAY_PIXEL_FORMAT_RGBA64 = 3 /* four uint16_t in the host's byte order */
} MngplayPixelFormat;

/* Whether the canvas is cleared between frames. */
typedef enum
{
  MNGPLAY_DISPOSE_AUTO = 0, /* as the file's author meant it */
  MNGPLAY_DISPOSE_FILE = 1, /* only as the file's chunks say */
  MNGPLAY_DISPOSE_BACKGROUND = 2 /* always */
} MngplayDispose;

/* A background that the file demands is drawn in any case. */
typedef enum
{
  MNGPLAY_BACKGROUND_TRANSPARENT = 0,
  /* Frames are opaque, on the colour that the file suggests or else on the
   * background colour. */
  MNGPLAY_BACKGROUND_FILE = 1,
  MNGPLAY_BACKGROUND_COLOR = 2 /* opaque, on the background colour */
} MngplayBackground;

/* Only before the player is opened. */
MNGPLAY_API MngplayResult mngplay_set_option (
    MngplayPlayer *player, MngplayOption option, int64_t value);

/* Opening
 *
 * A player is opened once, whether that succeeds or not. The first three
 * functions read up to the first frame, and fail if there is none. */

/* @data is not copied, and must stay as it is until mngplay_free(). */
MNGPLAY_API MngplayResult mngplay_open_memory (
    MngplayPlayer *player, const void *data, size_t size);
/* @path names a regular file. On Windows it is in UTF-8. */
MNGPLAY_API MngplayResult mngplay_open_file (
    MngplayPlayer *player, const char *path);

/* Reads up to @size bytes at @offset. Returns how many it has read, 0 at the
 * end, or -1 on an error. It is called only from within the player's functions,
 * on the caller's thread, and must not use the player. */
typedef int64_t (*MngplayReadFunc) (
    void *user_data, uint64_t offset, void *buffer, size_t size);

/* @size is that of the whole input. */
MNGPLAY_API MngplayResult mngplay_open_callback (MngplayPlayer *player,
    MngplayReadFunc read, void *user_data, uint64_t size);

/* For an input that comes in pieces. Until mngplay_end_feed(), the functions
 * for facts, frames and seeks may give MNGPLAY_NEED_DATA. */
MNGPLAY_API MngplayResult mngplay_open_feed (MngplayPlayer *player);
/* @data is copied, and kept for loops and seeks. If that fails, as it does past
 * 400 MiB, the input ends before this piece. */
MNGPLAY_API MngplayResult mngplay_feed (
    MngplayPlayer *player, const void *data, size_t size);
MNGPLAY_API MngplayResult mngplay_end_feed (MngplayPlayer *player);

/* Facts */

typedef enum
{
  MNGPLAY_FILE_TYPE_MNG = 0,
  MNGPLAY_FILE_TYPE_JNG = 1,
  MNGPLAY_FILE_TYPE_PNG = 2,
  MNGPLAY_FILE_TYPE_PNF = 3
} MngplayFileType;

typedef struct
{
  MngplayFileType file_type;
  uint32_t width, height; /* of the first frame */
  /* How often the file asks to be played; 0 is for ever. */
  uint32_t play_count;
  /* Of the whole play, with the loop count that is set. Both are
   * MNGPLAY_UNKNOWN if it has no end, is too long to count, or is still being
   * fed. So is the duration of a still. */
  uint64_t n_frames, duration;
} MngplayFacts;

/* The first call reads through the file, but decodes no image. @facts lasts as
 * long as the player, and each call brings it up to date. */
MNGPLAY_API MngplayResult mngplay_get_facts (
    MngplayPlayer *player, const MngplayFacts **facts);

/* Frames */

typedef struct
{
  const uint8_t *pixels; /* rows from the top down */
  size_t stride; /* in bytes; a multiple of four */
  uint32_t width, height; /* which may change from frame to frame */
  uint64_t number; /* in the whole play, from 0 */
  uint64_t time;
  uint64_t duration; /* MNGPLAY_UNKNOWN for a still, which stays for ever */
  /* A rectangle, perhaps empty, that holds every pixel that differs from the
   * frame before. It is the whole frame at the start and after a seek. */
  uint32_t changed_x, changed_y, changed_width, changed_height;
  uint32_t aspect_num, aspect_den; /* a pixel's width over its height */
} MngplayFrame;

/* @frame and its pixels last until this function is called again or the player
 * is freed. It is set to NULL unless the result is MNGPLAY_OK. MNGPLAY_END and
 * MNGPLAY_FAILED come after all good frames, and then again until a seek. */
MNGPLAY_API MngplayResult mngplay_next_frame (
    MngplayPlayer *player, const MngplayFrame **frame);

/* The next frame is the one with @number, or the one that is shown at @time.
 * Past the end there is none. The work is left to mngplay_next_frame(), which
 * fails at a limit if the way leads through millions of rounds of a loop. */
MNGPLAY_API MngplayResult mngplay_seek_frame (
    MngplayPlayer *player, uint64_t number);
MNGPLAY_API MngplayResult mngplay_seek_time (
    MngplayPlayer *player, uint64_t time);

/* Problems */

typedef enum
{
  MNGPLAY_PROBLEM_NOT_MNG = 1,
  MNGPLAY_PROBLEM_TRUNCATED = 2,
  MNGPLAY_PROBLEM_DAMAGED = 3,
  MNGPLAY_PROBLEM_UNSUPPORTED = 4,
  MNGPLAY_PROBLEM_LIMIT = 5, /* on memory, sizes or work */
  MNGPLAY_PROBLEM_MEMORY = 6, /* the system has no more */
  MNGPLAY_PROBLEM_READ = 7, /* the input cannot be opened or read */
  MNGPLAY_PROBLEM_SIZE = 8 /* a picture is cropped or shrunk to fit */
} MngplayProblemCode;

typedef enum
{
  MNGPLAY_EFFECT_NONE = 0, /* the picture is shown all the same */
  MNGPLAY_EFFECT_SKIPPED = 1, /* an image or a part of the file is left out */
  MNGPLAY_EFFECT_FAILED = 2 /* the play cannot go on */
} MngplayEffect;

typedef struct
{
  MngplayProblemCode code;
  MngplayEffect effect;
  uint64_t offset; /* in bytes from the start of the input */
  const char *chunk; /* such as "IDAT"; empty if it is in no chunk */
  const char *text; /* a clause in English and printable ASCII */
} MngplayProblem;

/* What the play has met so far, in that order and each once. After 4096, one
 * says that the list is full, and only failures are added. A problem lasts as
 * long as the player. NULL if @index is past the end. */
MNGPLAY_API const MngplayProblem *mngplay_get_problem (
    const MngplayPlayer *player, size_t index);
/* The problem behind the last MNGPLAY_FAILED, or NULL if there was none. */
MNGPLAY_API const MngplayProblem *mngplay_get_error (
    const MngplayPlayer *player);

#ifdef __cplusplus
}
#endif

#endif
