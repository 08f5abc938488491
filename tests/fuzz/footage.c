/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "knobs.h"
#include "read/footage/projector.h"
#include "report.h"
#include "scratch.h"
#include "targets.h"

#define MAX_PIXELS (1 << 14)

static guint n_messages;

static void
check_message (const gchar *text)
{
  gsize length = strlen (text);

  n_messages++;
  g_assert_true (g_str_has_prefix (text, "mng2video: "));
  for (gsize i = 0; i + 1 < length; i++)
    g_assert_false (g_ascii_iscntrl (text[i]));
}

/* Any other input would go to libavformat. */
static gboolean
has_own_reader (const guint8 *data, gsize size)
{
  return size >= 12 &&
      (memcmp (data, "GIF8", 4) == 0 ||
          memcmp (data, "\x89PNG\r\n\x1a\n", 8) == 0 ||
          memcmp (data, "\xff\xd8\xff", 3) == 0 ||
          (memcmp (data, "RIFF", 4) == 0 && memcmp (data + 8, "WEBP", 4) == 0));
}

static gboolean
play (const Footage *footage, GRand *rand)
{
  ProjectorSettings settings = { .passes = 2 };
  GstClockTime time = 0;
  Projector *projector;
  Projection next;
  gboolean ok;
  guint64 n = 0;

  settings.deep = fuzz_pick (rand, 2) == 0;
  settings.is_opaque = fuzz_pick (rand, 2) == 0;
  projector = projector_new (footage, &settings);
  for (; (ok = projector_next (projector, &next)) && next.picture; n++) {
    g_assert_true (
        mng_size_equal (picture_get_size (next.picture), footage->size));
    g_assert_cmpuint (next.interval.start, ==, time);
    g_assert_cmpuint (next.interval.end, >, time);
    g_assert_true (next.n_damaged == 0 || n_messages > 0);
    g_assert_cmpuint (next.n_decoded + next.n_damaged, >, 0);
    time = next.interval.end;
    picture_unref (next.picture);
  }
  g_assert_true (!ok || n == settings.passes * footage->n_frames);
  projector_free (projector);
  return ok;
}

static gboolean
read_file (const gchar *path, GRand *rand)
{
  const Options options = { 0 };
  Footage *footage = NULL;
  Input input = { 0 };
  gboolean ok = input_open (&input, path) &&
      footage_open (&footage, &input, &options) &&
      (!footage || footage->n_frames > FUZZ_MAX_FRAMES || play (footage, rand));

  g_clear_pointer (&footage, footage_free);
  input_clear (&input);
  return ok;
}

guint
fuzz_footage (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  g_autofree gchar *path = NULL;
  GPrintFunc print;
  gchar *folder;

  if (!has_own_reader (data, size))
    return 0;
  fuzz_limit_pixels (MAX_PIXELS);
  folder = fuzz_scratch_new (data, size);
  path = g_build_filename (folder, "in", NULL);
  n_messages = 0;
  report_set_quiet (FALSE);
  print = g_set_printerr_handler (check_message);
  if (!read_file (path, rand))
    g_assert_cmpuint (n_messages, >, 0);
  g_set_printerr_handler (print);
  fuzz_scratch_free (folder);
  return n_messages;
}
