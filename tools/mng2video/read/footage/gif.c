/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GIF, as browsers play it. The scan steps over the blocks, and giflib decodes
 * one image at a time. */

#include <gif_lib.h>
#include <string.h>

#include "read/footage/bytes.h"
#include "read/footage/patches.h"

#define HEADER_SIZE 13
#define DESCRIPTOR_SIZE 10
#define CONTROL_SIZE 4
#define HAS_PALETTE 0x80
#define TICKS_PER_SECOND 100
/* Players take a shorter delay for none. */
#define MIN_DELAY 2

static guint
get_palette_size (guint8 flags)
{
  return flags & HAS_PALETTE ? 3u << ((flags & 7) + 1) : 0;
}

/* Moves @offset past a series of sub-blocks. */
static gboolean
skip_blocks (const Footage *footage, guint64 *offset)
{
  const guint8 *length;

  while ((length = input_read (footage->input, *offset, 1))) {
    *offset += 1 + *length;
    if (*length == 0)
      return TRUE;
  }
  return FALSE;
}

/* FALSE if it is a graphic control extension that lacks fields. */
static gboolean
read_extension (Footage *footage, guint64 offset, GraphicsControlBlock *control)
{
  static const gchar repeats[] = "!\xff\x0bNETSCAPE2.0\3\1";
  const guint8 *data = input_read (footage->input, offset, 3 + CONTROL_SIZE);

  if (data && data[1] == GRAPHICS_EXT_FUNC_CODE)
    return DGifExtensionToGCB (
               MIN (data[2], CONTROL_SIZE), data + 3, control) == GIF_OK;
  data = input_read (footage->input, offset, strlen (repeats) + 2);
  if (data && memcmp (data, repeats, strlen (repeats)) == 0) {
    /* It counts the plays after the first. */
    guint count = read_u16_le (data + strlen (repeats));

    footage->plays = count > 0 ? count + 1 : FOOTAGE_FOREVER;
  }
  return TRUE;
}

/* FALSE if the image is cut short. */
static gboolean
find_image (
    const Footage *footage, const GraphicsControlBlock *control, Patch *patch)
{
  const guint8 *data =
      input_read (footage->input, patch->start, DESCRIPTOR_SIZE);

  if (!data)
    return FALSE;
  patch->rect = mng_rect_at (read_u16_le (data + 1), read_u16_le (data + 3),
      read_u16_le (data + 5), read_u16_le (data + 7));
  patch->blends = TRUE;
  patch->transparent = control->TransparentColor;
  if (control->DisposalMode == DISPOSE_BACKGROUND)
    patch->disposal = DISPOSAL_CLEAR;
  else if (control->DisposalMode == DISPOSE_PREVIOUS)
    patch->disposal = DISPOSAL_RESTORE;
  /* After the palette comes the size of the codes. */
  patch->end = patch->start + DESCRIPTOR_SIZE + get_palette_size (data[9]) + 1;
  return skip_blocks (footage, &patch->end);
}

static gboolean
add_image (Footage *footage, const Patch *patch, gint delay)
{
  /* Some writers state a screen that is smaller than the first image. */
  if (footage->ends.len == 0)
    footage->size =
        (MngSize){ MAX (footage->size.width, (guint32) patch->rect.right),
          MAX (footage->size.height, (guint32) patch->rect.bottom) };
  return patches_add (footage, patch, delay < MIN_DELAY ? 0 : (guint32) delay,
      TICKS_PER_SECOND);
}

static gboolean
gif_scan (Footage *footage)
{
  static const GraphicsControlBlock plain = { .TransparentColor =
                                                  NO_TRANSPARENT_COLOR };
  GraphicsControlBlock control = plain;
  const guint8 *data = input_read (footage->input, 0, HEADER_SIZE);
  gboolean is_malformed = FALSE;
  guint64 offset;

  if (!data)
    return TRUE;
  footage->size = (MngSize){ read_u16_le (data + 6), read_u16_le (data + 8) };
  offset = HEADER_SIZE + get_palette_size (data[10]);
  while ((data = input_read (footage->input, offset, 1))) {
    Patch patch = { .start = offset, .is_malformed = is_malformed };

    if (*data == ';')
      return TRUE;
    if (*data == '!') {
      is_malformed |= !read_extension (footage, offset, &control);
      offset += 2;
      if (!skip_blocks (footage, &offset))
        break;
      continue;
    }
    if (*data != ',' || !find_image (footage, &control, &patch))
      break;
    if (!add_image (footage, &patch, control.DelayTime))
      return FALSE;
    control = plain;
    is_malformed = FALSE;
    offset = patch.end;
  }
  footage_warn_of_end (footage);
  return TRUE;
}

typedef struct
{
  const Footage *footage;
  guint64 offset;
} Cursor;

static int
read_bytes (GifFileType *gif, GifByteType *out, int count)
{
  Cursor *cursor = gif->UserData;
  const guint8 *data =
      input_read (cursor->footage->input, cursor->offset, (guint) count);

  if (!data)
    return 0;
  memcpy (out, data, (gsize) count);
  cursor->offset += (guint) count;
  return count;
}

/* The row that comes at place @n in an interlaced image. */
static gint
find_row (gint n, gint height)
{
  static const gint firsts[] = { 0, 4, 2 }, steps[] = { 8, 8, 4 };

  for (guint pass = 0; pass < G_N_ELEMENTS (firsts); pass++) {
    gint count = (height - firsts[pass] + steps[pass] - 1) / steps[pass];

    if (n < count)
      return firsts[pass] + n * steps[pass];
    n -= count;
  }
  return 1 + 2 * n;
}

static gboolean
read_rows (
    GifFileType *gif, const Patch *patch, Picture *pixels, MngProblem *problem)
{
  const ColorMapObject *map =
      gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
  gint width = pixels->info.width, height = pixels->info.height;
  g_autofree GifPixelType *indices = g_malloc ((gsize) width);
  gint n_colors = map ? map->ColorCount : 0;
  gboolean lacks_color = FALSE;
  guint32 colors[256];

  for (gint i = 0; i < (gint) G_N_ELEMENTS (colors); i++) {
    GifColorType color = i < n_colors ? map->Colors[i] : (GifColorType){ 0 };

    memcpy (&colors[i],
        (guint8[]){ color.Red, color.Green, color.Blue,
            i == patch->transparent ? 0 : 255 },
        sizeof *colors);
  }
  for (gint n = 0; n < height; n++) {
    guint32 *row = picture_get_row (
        pixels, gif->Image.Interlace ? find_row (n, height) : n);

    if (DGifGetLine (gif, indices, width) != GIF_OK)
      return FALSE;
    for (gint x = 0; x < width; x++) {
      row[x] = colors[indices[x]];
      lacks_color |= indices[x] >= n_colors && indices[x] != patch->transparent;
    }
  }
  if (lacks_color)
    mng_problem_fill (problem, MNG_PROBLEM_DAMAGED,
        "pixels whose colour is not in the palette are shown black");
  return TRUE;
}

static gboolean
fail (gint error, MngProblem *problem)
{
  return error == D_GIF_ERR_NOT_ENOUGH_MEM
      ? mng_problem_set (
            problem, MNG_PROBLEM_MEMORY, "there is not enough memory")
      : mng_problem_damaged (problem, "its data does not decode");
}

/* giflib keeps a record of each image that it has seen, so each has its own. */
static gboolean
decode_patch (
    Decoder *decoder, const Patch *patch, Picture *pixels, MngProblem *problem)
{
  Cursor cursor = { decoder->footage, 0 };
  gint error;
  GifFileType *gif = DGifOpen (&cursor, read_bytes, &error);
  gboolean ok;

  if (!gif)
    return fail (error, problem);
  cursor.offset = patch->start + 1;
  ok = (DGifGetImageDesc (gif) == GIF_OK &&
           read_rows (gif, patch, pixels, problem)) ||
      fail (gif->Error, problem);
  DGifCloseFile (gif, &error);
  return ok;
}

static Picture *
gif_decode (Decoder *decoder, guint64 frame)
{
  return patches_decode (decoder, frame, decode_patch);
}

const FootageKind gif_footage = { gif_scan, sizeof (Patches), gif_decode,
  patches_clear };
