/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/script.h"

#include <string.h>

#include "support/icc.h"
#include "support/picture.h"
#include "support/writer.h"

#define MAX_SAMPLES 64

/* The fields of each chunk, in the letters of test_chunk(). Those after '*'
 * repeat, and those after '0' are zero if they are not given. */
static const char *const layouts[] = { "BACK:hhhbhb", "BASI:wwbbbbbhhhhb",
  "CLIP:hhbwwww", "CLON:hhbbbbww", "DBYK:sb*s", "DEFI:hbbwwwwww",
  "DHDR:hbbwwww", "DISC:*h", "DROP:*s", "IHDR:0wwbbbbb", "JHDR:0wwbbbbbbbb",
  "LOOP:bwb*w", "MAGN:hhbhhhhhhb", "MHDR:0wwwwwww", "MOVE:hhbww", "ORDR:*sb",
  "PAST:hbww*hbbbwwbwwww", "SEEK:s", "SHOW:hhb", "TERM:bbww", "cHRM:*w",
  "gAMA:w", "nEED:*s", "oFFs:wwb", "pHYg:wwb", "pHYs:wwb" };

gint64
script_number (const char *word)
{
  char *end;
  gint64 value;

  g_assert_nonnull (word);
  value = g_ascii_strtoll (word, &end, g_str_has_prefix (word, "0x") ? 16 : 10);
  g_assert_cmpstr (end, ==, "");
  return value;
}

static void
add_field (GByteArray *data, char letter, const char *word)
{
  if (letter == 's' || letter == 'z') {
    guint start = data->len;

    g_byte_array_append (
        data, (const guint8 *) word, strlen (word) + (letter == 'z'));
    for (guint i = start; i < data->len; i++)
      data->data[i] = data->data[i] == '|' ? 0 : data->data[i];
  } else {
    guint32 value = GUINT32_TO_BE ((guint32) script_number (word));
    guint size = letter == 'b' ? 1 : letter == 'h' ? 2 : 4;

    g_assert_true (letter && strchr ("bhw", letter));
    g_byte_array_append (data, (const guint8 *) &value + 4 - size, size);
  }
}

static const char *
find_layout (const char *name)
{
  if (name[4] == ':')
    return name + 5;
  g_assert_cmpuint (strlen (name), ==, 4);
  for (guint i = 0; i < G_N_ELEMENTS (layouts); i++) {
    if (g_str_has_prefix (layouts[i], name))
      return layouts[i] + 5;
  }
  return "*b";
}

static void
write_chunk (GByteArray *file, char **words)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  const char *layout = find_layout (words[0]),
             *field = layout + (*layout == '0');

  for (char **word = words + 1; *word; word++) {
    if (!*field && strchr (layout, '*'))
      field = strchr (layout, '*');
    field += *field == '*';
    add_field (data, *field++, *word);
  }
  while (*layout == '0' && *field)
    add_field (data, *field++, "0");
  test_chunk_data (file, words[0], data->data, data->len);
}

static void
write_fram (GByteArray *file, char **args)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();

  add_field (data, 'b', *args++);
  g_byte_array_append (data, (const guint8[5]){ 0 }, 5);
  while (*args) {
    gboolean is_delay = g_str_has_suffix (*args, "delay");

    g_assert_true (is_delay || g_str_has_suffix (*args, "clip"));
    data->data[is_delay ? 2 : 4] = g_str_has_prefix (*args++, "once-") ? 1 : 2;
    for (const char *field = is_delay ? "w" : "bwwww"; *field; field++)
      add_field (data, *field, *args++);
  }
  test_chunk_data (file, "FRAM", data->data, data->len);
}

static void
write_png (GByteArray *file, char **args)
{
  g_autoptr (Picture) picture = picture_parse (args[0]);
  gsize n = (gsize) 4 * picture->width * picture->height, kept = 0;
  gboolean opaque = TRUE, deep = FALSE;

  for (gsize i = 0; i < n; i++) {
    opaque &= picture->rgba[i | 3] == G_MAXUINT16;
    deep |= picture->rgba[i] % 257 != 0;
  }
  for (gsize i = 0; i < n; i++) {
    if (!opaque || i % 4 < 3)
      picture->rgba[kept++] = picture->rgba[i] / (deep ? 1 : 257);
  }
  test_png (file,
      &(TestImage){ .width = picture->width,
          .height = picture->height,
          .depth = deep ? 16 : 8,
          .color_type = opaque ? 2 : 6,
          .samples = picture->rgba });
}

static void
write_idat (GByteArray *file, char **args)
{
  static const guint channels[] = { 1, 1, 3, 1, 2, 1, 4 };
  TestImage image = { .row_filter = 5 };
  guint16 samples[MAX_SAMPLES];
  guint n = 0;

  image.color_type = script_number (*args++);
  image.depth = script_number (*args++);
  image.width = script_number (*args++);
  for (; *args; args++) {
    g_assert (n < MAX_SAMPLES);
    if (g_str_equal (*args, "adam7"))
      image.interlaced = TRUE;
    else if (g_str_equal (*args, "filter64"))
      image.filter_method = 64;
    else
      samples[n++] = script_number (*args);
  }
  image.samples = samples;
  image.height = n / channels[image.color_type] / image.width;
  test_idat (file, &image);
}

static void
write_jpeg (GByteArray *file, char **args)
{
  g_autoptr (Picture) picture = picture_parse (args[1]);
  gsize n = (gsize) picture->width * picture->height, channels = 1;
  guint8 samples[3 * MAX_SAMPLES];
  g_autoptr (GBytes) data = NULL;

  g_assert (n <= MAX_SAMPLES);
  for (const guint16 *p = picture->rgba; p < picture->rgba + 4 * n; p += 4)
    channels = p[0] == p[1] && p[1] == p[2] ? channels : 3;
  for (gsize i = 0; i < n * channels; i++)
    samples[i] = picture->rgba[i / channels * 4 + i % channels] / 257;
  data = test_jpeg_data (
      samples, picture->width, picture->height, channels, FALSE);
  test_chunk (file, args[0], "B", data);
}

static void
write_iccp (GByteArray *file, char **args)
{
  g_autoptr (GBytes) profile = icc_profile_new (args[0]);
  g_autoptr (GBytes) data = test_deflate (
      g_bytes_get_data (profile, NULL), g_bytes_get_size (profile));

  test_chunk (file, "iCCP", "zbB", args[0], 0, data);
}

static void
spoil_crc (GByteArray *file, char **args)
{
  file->data[file->len - 1] ^= 1;
}

static void
write_junk (GByteArray *file, char **args)
{
  add_field (file, 's', args[0]);
}

void
script_write (GByteArray *file, char **words)
{
  static const struct
  {
    const char *name;
    void (*write) (GByteArray *file, char **args);
  } writers[] = { { "fram", write_fram }, { "png", write_png },
    { "idat", write_idat }, { "jpeg", write_jpeg }, { "iccp", write_iccp },
    { "spoil", spoil_crc }, { "junk", write_junk } };

  for (guint i = 0; i < G_N_ELEMENTS (writers); i++) {
    if (g_str_equal (words[0], writers[i].name)) {
      writers[i].write (file, words + 1);
      return;
    }
  }
  write_chunk (file, words);
}
