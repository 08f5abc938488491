/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "clip.h"

#include "support/remux.h"
#include "support/writer.h"

#define MS G_GUINT64_CONSTANT (1000000)
#define MAX_SHOTS 40

typedef enum
{
  ALPHA_NONE,
  ALPHA_BINARY,
  ALPHA_HIDDEN, /* binary, with colours below it */
  ALPHA_SOFT,
  N_ALPHAS
} Alpha;

typedef struct
{
  const guint8 *data;
  gsize size;
  GRand *noise;
  guint depth; /* of the values that samples take */
  gboolean is_gray;
  Alpha alpha;
  guint n_colors; /* 0 for any number */
  guint16 colors[256][4];
} Maker;

static const MngRawPicture formats[] = {
  { .pixel_size = 8,
      .depth = 16,
      .has_alpha = TRUE,
      .offsets = { 0, 2, 4, 6 } },
  { .pixel_size = 8,
      .depth = 16,
      .is_little_endian = TRUE,
      .has_alpha = TRUE,
      .offsets = { 4, 2, 0, 6 } },
  { .pixel_size = 4, .depth = 8, .has_alpha = TRUE, .offsets = { 0, 1, 2, 3 } },
  { .pixel_size = 4, .depth = 8, .has_alpha = TRUE, .offsets = { 3, 2, 1, 0 } },
  { .pixel_size = 4, .depth = 8, .offsets = { 0, 1, 2 } },
  { .pixel_size = 3, .depth = 8, .offsets = { 0, 1, 2 } },
  { .pixel_size = 2, .depth = 16, .is_little_endian = TRUE },
  { .pixel_size = 1, .depth = 8 },
};

static void
clear_shot (gpointer shot)
{
  g_free (((TestShot *) shot)->pixels);
}

TestClip *
test_clip_new (guint width, guint height)
{
  TestClip *clip = g_new0 (TestClip, 1);

  clip->settings.effort = MNG_DEFAULT_EFFORT;
  clip->settings.quality = MNG_LOSSLESS;
  clip->format = formats[0];
  clip->format.size = (MngSize){ width, height };
  clip->shots = g_array_new (FALSE, FALSE, sizeof (TestShot));
  g_array_set_clear_func (clip->shots, clear_shot);
  return clip;
}

void
test_clip_free (TestClip *clip)
{
  g_array_unref (clip->shots);
  g_free (clip);
}

TestShot *
test_clip_add (TestClip *clip, guint64 duration)
{
  const gsize size = test_clip_get_area (clip) * 8;
  const guint n = clip->shots->len;
  TestShot shot = { .pixels = g_malloc0 (size) };

  if (n > 0) {
    memcpy (shot.pixels, test_clip_get (clip, n - 1)->pixels, size);
    shot.start = test_clip_get (clip, n - 1)->end;
  }
  shot.end = shot.start + duration;
  g_array_append_val (clip->shots, shot);
  return test_clip_get (clip, n);
}

static guint
choose (Maker *maker, guint n)
{
  if (maker->size == 0)
    return 0;
  maker->size--;
  return *maker->data++ % n;
}

#define CHOOSE(maker, ...)                  \
  ((const guint[]){ __VA_ARGS__ })[choose ( \
      maker, sizeof ((const guint[]){ __VA_ARGS__ }) / sizeof (guint))]

static guint16
make_sample (Maker *maker)
{
  gint most = (1 << maker->depth) - 1;

  return (
      guint16) (g_rand_int_range (maker->noise, 0, most + 1) * (0xffff / most));
}

static void
make_color (Maker *maker, guint16 *color)
{
  const gint luck = g_rand_int_range (maker->noise, 0, 32);

  for (guint c = 0; c < 3; c++)
    color[c] = luck == 31     ? 0
        : maker->is_gray && c ? *color
                              : make_sample (maker);
  color[3] = maker->alpha == ALPHA_NONE || luck >= 8 ? 0xffff : 0;
  if (maker->alpha == ALPHA_SOFT && luck % 2)
    color[3] = make_sample (maker);
  if (maker->alpha == ALPHA_BINARY && color[3] == 0)
    memset (color, 0, 8);
}

static void
pick_color (Maker *maker, guint16 *color)
{
  if (maker->n_colors == 0)
    make_color (maker, color);
  else
    memcpy (color,
        maker->colors[g_rand_int_range (
            maker->noise, 0, (gint) maker->n_colors)],
        8);
}

static void
choose_colors (Maker *maker, const MngRawPicture *format)
{
  maker->depth = CHOOSE (maker, 8, 8, format->depth, format->depth, 4, 2, 1);
  maker->is_gray = choose (maker, 4) == 3 || format->pixel_size < 3;
  maker->alpha = format->has_alpha ? choose (maker, N_ALPHAS) : ALPHA_NONE;
  maker->n_colors = CHOOSE (maker, 0, 0, 2, 4, 15, 16, 100, 255, 256);
  for (guint i = 0; i < maker->n_colors; i++)
    make_color (maker, maker->colors[i]);
}

typedef enum
{
  BRUSH_FILL,
  BRUSH_NOISE,
  BRUSH_DOTS,
  BRUSH_SCROLL,
  BRUSH_BRIGHTEN,
  BRUSH_ERASE,
  N_BRUSHES
} Brush;

static void
paint (Maker *maker, const TestClip *clip, guint16 *pixels, Brush brush,
    gboolean everywhere)
{
  const MngSize size = clip->format.size;
  const guint left = everywhere ? 0 : choose (maker, size.width);
  const guint top = everywhere ? 0 : choose (maker, size.height);
  const guint right =
      everywhere ? size.width : left + 1 + choose (maker, size.width - left);
  const guint bottom =
      everywhere ? size.height : top + 1 + choose (maker, size.height - top);
  const guint step = 0xffff / MAX ((1u << maker->depth) - 1, 1);
  guint16 color[4];

  pick_color (maker, color);
  if (brush == BRUSH_ERASE && maker->alpha != ALPHA_NONE)
    memset (color, 0, sizeof color);
  for (gsize y = top; y < bottom; y++) {
    for (gsize x = left; x < right; x++) {
      guint16 *pixel = pixels + 4 * (y * size.width + x);

      if (brush == BRUSH_FILL || brush == BRUSH_ERASE)
        memcpy (pixel, color, sizeof color);
      else if (brush == BRUSH_SCROLL)
        memmove (pixel, pixel + (x + 1 < right ? 4 : 0), sizeof color);
      else if (brush == BRUSH_BRIGHTEN)
        for (guint c = 0; c < 3 && pixel[3]; c++)
          pixel[c] = (guint16) MIN (pixel[c] + step, 0xffff);
      else if (brush == BRUSH_NOISE || !g_rand_int_range (maker->noise, 0, 16))
        pick_color (maker, pixel);
    }
  }
}

static void
choose_settings (Maker *maker, MngEncodeSettings *settings)
{
  settings->profile = CHOOSE (
      maker, MNG_ENCODE_LC, MNG_ENCODE_FULL, MNG_ENCODE_FULL, MNG_ENCODE_VLC);
  settings->effort = choose (maker, MNG_MAX_EFFORT + 1);
  settings->quality = CHOOSE (maker, 100, 100, 100, 100, 100, 100, 99, 30);
  settings->key_interval = CHOOSE (maker, 0, 0, 0, 1, 250, 1000) * MS;
  settings->max_latency = CHOOSE (maker, 0, 0, 200, 500) * MS;
  settings->n_threads = CHOOSE (maker, 1, 1, 2, 5);
  settings->rate_num = CHOOSE (maker, 0, 0, 10, 25, 24, 30000, 59);
  settings->rate_den = settings->rate_num == 30000 ? 1001 : 1;
  settings->aspect = (MngAspect){ CHOOSE (maker, 1, 1, 4), 1 };
}

static void
add_shot (Maker *maker, TestClip *clip)
{
  const MngEncodeSettings *settings = &clip->settings;
  const guint n = clip->shots->len;
  TestShot *shot =
      test_clip_add (clip, CHOOSE (maker, 40, 40, 40, 20, 170) * MS);
  const guint rarity = choose (maker, 32);

  if (settings->rate_num > 0)
    shot->end = (n + 1) * MS * 1000 * settings->rate_den / settings->rate_num;
  shot->wants_sync = rarity == 1;
  shot->is_drained = rarity == 2;
  if (n == 0 || rarity == 3)
    choose_colors (maker, &clip->format);
  if (n == 0)
    paint (maker, clip, shot->pixels,
        CHOOSE (maker, BRUSH_NOISE, BRUSH_FILL, BRUSH_ERASE), TRUE);
  for (guint i = CHOOSE (maker, 1, 1, 2, 0); i > 0; i--)
    paint (maker, clip, shot->pixels, choose (maker, N_BRUSHES),
        choose (maker, 4) == 3);
}

TestClip *
test_clip_from_bytes (const guint8 *data, gsize size)
{
  g_autoptr (GRand) noise = g_rand_new_with_seed (1);
  Maker maker = { .data = data, .size = size, .noise = noise, .depth = 8 };
  const guint most = CHOOSE (&maker, 20, 20, 40, 3, 100);
  const guint width = 1 + choose (&maker, most);
  const guint height = 1 + choose (&maker, most);
  TestClip *clip = test_clip_new (width, height);

  g_rand_set_seed (noise, choose (&maker, 256));
  clip->format = formats[CHOOSE (&maker, 0, 0, 1, 2, 2, 2, 3, 4, 5, 6, 7)];
  clip->format.size = (MngSize){ width, height };
  choose_settings (&maker, &clip->settings);
  do
    add_shot (&maker, clip);
  while (maker.size > 0 && clip->shots->len < MAX_SHOTS);
  return clip;
}

TestClip *
test_clip_from_seed (guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  guint8 bytes[200];

  for (guint i = 0; i < sizeof bytes; i++)
    bytes[i] = (guint8) g_rand_int (rand);
  return test_clip_from_bytes (
      bytes, (gsize) g_rand_int_range (rand, 16, sizeof bytes));
}

static guint
get_number (const char *name, guint fallback)
{
  const char *text = g_getenv (name);

  return text ? (guint) g_ascii_strtoull (text, NULL, 10) : fallback;
}

void
test_for_random_clips (guint count, void (*func) (TestClip *clip))
{
  const guint first = get_number ("MNG_SEED", 1);

  for (guint n = 0; n < get_number ("MNG_COUNT", count); n++) {
    g_autoptr (TestClip) clip = test_clip_from_seed (first + n);

    g_test_message ("seed %u", first + n);
    func (clip);
  }
}

/* The rows have a byte of padding, and unused bytes are not zero. */
guint8 *
test_clip_export (
    const TestClip *clip, const guint16 *pixels, MngRawPicture *raw)
{
  guint8 *data;

  *raw = clip->format;
  raw->stride = raw->size.width * raw->pixel_size + 1;
  data = g_malloc_n (raw->size.height, raw->stride);
  raw->data = memset (data, 0x5a, raw->size.height * raw->stride);
  for (gsize i = 0; i < test_clip_get_area (clip); i++, pixels += 4) {
    guint8 *pixel = data + i * raw->pixel_size + i / raw->size.width;

    for (guint c = 0; c < (raw->has_alpha ? 4 : 3); c++) {
      guint16 sample = raw->is_little_endian ? GUINT16_TO_LE (pixels[c])
                                             : GUINT16_TO_BE (pixels[c]);

      memcpy (pixel + raw->offsets[c], &sample, raw->depth / 8);
    }
  }
  return data;
}

static void
clear_packet (gpointer packet)
{
  g_bytes_unref (((MngPacket *) packet)->chunks);
}

static gboolean
pull_all (MngEncoder *encoder, GArray *packets, MngProblem *problem)
{
  MngPacket packet;

  while (mng_encoder_pull (encoder, &packet, problem)) {
    if (!packet.chunks)
      return TRUE;
    g_array_append_val (packets, packet);
  }
  return FALSE;
}

GArray *
test_clip_encode (const TestClip *clip, MngProblem *problem)
{
  g_autoptr (MngEncoder) encoder = mng_encoder_new (&clip->settings);
  g_autoptr (GArray) packets = g_array_new (FALSE, FALSE, sizeof (MngPacket));

  g_array_set_clear_func (packets, clear_packet);
  for (guint i = 0; i < clip->shots->len; i++) {
    const TestShot *shot = test_clip_get (clip, i);
    const gboolean is_end = i + 1 == clip->shots->len;
    MngRawFrame frame = { .id = i,
      .start = shot->start,
      .duration = shot->end - shot->start,
      .wants_sync = shot->wants_sync };
    g_autofree G_GNUC_UNUSED guint8 *data =
        test_clip_export (clip, shot->pixels, &frame.picture);
    gboolean is_merged;

    if (!mng_encoder_push (encoder, &frame, &is_merged, problem) ||
        !pull_all (encoder, packets, problem))
      return NULL;
    if ((is_end || shot->is_drained) &&
        !(mng_encoder_drain (encoder, is_end, problem) &&
            pull_all (encoder, packets, problem)))
      return NULL;
  }
  return g_steal_pointer (&packets);
}

GByteArray *
test_join_packets (const GArray *packets, guint first)
{
  GByteArray *file = test_file_new ("MNG");

  for (guint i = 0; i < packets->len; i++) {
    gsize size;
    const guint8 *data =
        g_bytes_get_data (g_array_index (packets, MngPacket, i).chunks, &size);
    MngChunkIter iter = { data, size, 0 };
    MngChunk chunk;

    /* Of the packets before @first, only the prologue is taken. */
    while (i == 0 && first > 0 && mng_chunk_iter_next (&iter, &chunk) &&
        chunk.type != MNG_SEEK)
      g_byte_array_append (
          file, data + chunk.offset, (guint) mng_chunk_size (&chunk));
    if (i >= first)
      g_byte_array_append (file, data, (guint) size);
  }
  test_chunk (file, "MEND", "");
  return file;
}

GByteArray *
test_mux_packets (const TestClip *clip, const GArray *packets)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  for (guint i = 0; i < packets->len; i++) {
    const MngPacket *packet = &g_array_index (packets, MngPacket, i);
    const MngMuxFrame frame = { .data = packet->chunks,
      .time = test_clip_get (clip, (guint) packet->id)->start + packet->offset,
      .duration = packet->duration,
      .time_left = MNG_TIME_NONE,
      .aspect = clip->settings.aspect,
      .framerate = {
          clip->settings.rate_num, MAX (clip->settings.rate_den, 1) } };

    g_assert_true (test_mux_add (mux, &frame));
  }
  g_assert_true (test_mux_finish (mux));
  return g_byte_array_ref (mux->file);
}

GByteArray *
test_clip_make_jng (const TestClip *clip, const MngJngSettings *settings)
{
  g_auto (MngPixels) pixels = { 0 };
  MngRawPicture raw;
  MngProblem problem;
  guint8 *data = test_clip_export (clip, test_clip_get (clip, 0)->pixels, &raw);

  g_assert_true (mng_pixels_import (&pixels, &raw, &problem));
  g_free (data);
  return g_bytes_unref_to_array (
      mng_jng_make_file (&pixels, settings, &problem));
}
