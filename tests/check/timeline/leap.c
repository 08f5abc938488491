/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeks by the index in a file's SAVE chunk. The reference is the same seek in
 * the same file, with the index unread. */

#include <string.h>

#include "support/writer.h"
#include "timeline/sequencer.h"

#define N_SEGMENTS 40
#define FRAMES_PER_SEGMENT 3
#define N_FRAMES (N_SEGMENTS * FRAMES_PER_SEGMENT)
#define FRAME_BYTES 65536

typedef struct
{
  guint32 offset, ticks, frame;
} Entry;

typedef struct
{
  GByteArray *file;
  guint save_at;
  /* The one past the last has MHDR's totals. */
  Entry entries[N_SEGMENTS + 1];
} Indexed;

/* Notes which bytes a reader in push mode would have had to fetch. */
typedef struct
{
  MngMemorySource memory;
  MngSource source;
  gboolean touched[N_FRAMES + 2];
} Meter;

static guint
get_delay (guint frame)
{
  return 1 + frame * 7 % 5;
}

static void
overwrite (GByteArray *file, guint at, GByteArray *chunks)
{
  memcpy (file->data + at, chunks->data, chunks->len);
  g_byte_array_unref (chunks);
}

static GByteArray *
make_save (const Indexed *indexed)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  GByteArray *save = g_byte_array_new ();

  for (guint n = 0; n < N_SEGMENTS; n++) {
    const Entry *entry = &indexed->entries[n];
    const guint32 numbers[] = { GUINT32_TO_BE (entry->offset),
      GUINT32_TO_BE (entry->ticks), GUINT32_TO_BE (entry->frame + (n > 0)),
      GUINT32_TO_BE (entry->frame) };

    g_byte_array_append (data, (const guint8[]){ n == 0 ? 4 : 0, 0 }, 2);
    g_byte_array_append (data, (const guint8 *) numbers, sizeof numbers);
    g_byte_array_append (data, &(guint8){ (guint8) ('A' + n) }, 1);
  }
  test_chunk_data (save, "SAVE", data->data, data->len);
  return save;
}

static void
write_claims (Indexed *indexed)
{
  const Entry *end = &indexed->entries[N_SEGMENTS];
  GByteArray *header = test_file_new ("MNG");

  test_chunk (header, "MHDR", "wwwwwww", 2, 2, 10, end->frame + 1, end->frame,
      end->ticks, 0x247);
  overwrite (indexed->file, 0, header);
  overwrite (indexed->file, indexed->save_at, make_save (indexed));
}

/* Each frame shows a frozen object, or an image. */
static void
make_file (Indexed *indexed)
{
  static const guint8 padding[FRAME_BYTES];
  GByteArray *file = test_mng_new (2, 2, 10);
  g_autoptr (GByteArray) save = NULL;
  Entry at = { 0 };

  *indexed = (Indexed){ .file = file };
  test_chunk (file, "DEFI", "hb", 1, 1);
  test_solid (file, 2, 2, 0x123456ff);
  indexed->save_at = file->len;
  save = make_save (indexed);
  g_byte_array_append (file, save->data, save->len);
  for (; at.frame < N_FRAMES; at.ticks += get_delay (at.frame++)) {
    guint segment = at.frame / FRAMES_PER_SEGMENT;

    at.offset = file->len;
    if (at.frame % FRAMES_PER_SEGMENT == 0) {
      indexed->entries[segment] = at;
      test_chunk (file, "SEEK", "b", 'A' + segment);
    }
    test_chunk_data (file, "paDd", padding, sizeof padding);
    test_fram (file, 1, get_delay (at.frame));
    if (at.frame % FRAMES_PER_SEGMENT == 0)
      test_chunk (file, "SHOW", "h", 1);
    else
      test_solid (file, 1, 1, at.frame << 8 | 0xff);
  }
  indexed->entries[N_SEGMENTS] = at;
  test_chunk (file, "MEND", "");
  write_claims (indexed);
}

static MngStatus
read_metered (
    MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Meter *meter =
      (Meter *) (gpointer) ((char *) source - offsetof (Meter, source));

  meter->touched[MIN (offset / FRAME_BYTES, N_FRAMES + 1)] = TRUE;
  return meter->memory.source.read (&meter->memory.source, offset, size, data);
}

static guint
count_touched (const Meter *meter)
{
  guint n = 0;

  for (guint i = 0; i < G_N_ELEMENTS (meter->touched); i++)
    n += meter->touched[i];
  return n;
}

static MngIndex *
open_file (const Indexed *indexed, Meter *meter, gboolean reads_guide)
{
  MngPlaySettings settings = mng_play_settings_default ();
  MngIndex *index = mng_index_new (&settings);

  *meter = (Meter){ .source.read = read_metered };
  mng_memory_source_init (
      &meter->memory, indexed->file->data, indexed->file->len);
  mng_index_read_ahead (index, &meter->source, 1, G_MAXUINT64);
  if (reads_guide)
    mng_index_read_guide (index, &meter->source, indexed->file->len, TRUE);
  return index;
}

/* The times, numbers and chunks of the frames from the sync point to @target.
 */
static char *
describe_seek (MngIndex *index, Meter *meter, const MngSeekTarget *target)
{
  MngSequencer *sequencer = mng_sequencer_new (index);
  GString *text = g_string_new (NULL);
  MngLocator locator = { 0 };
  MngTimedFrame timed;

  mng_locator_start (&locator, target);
  g_assert_cmpint (
      mng_locator_run (&locator, index, &meter->source), ==, MNG_OK);
  mng_sequencer_jump (sequencer, &locator.location);
  while (mng_sequencer_peek (sequencer, &meter->source, &timed) == MNG_OK) {
    g_autofree guint8 *chunks = g_malloc (timed.frame->size);

    mng_frame_read (timed.frame, &meter->source, chunks);
    g_string_append_printf (text,
        "%" G_GUINT64_FORMAT "@%" G_GUINT64_FORMAT "+%" G_GUINT64_FORMAT " %x ",
        timed.number, timed.time, timed.duration,
        mng_crc (0, chunks, timed.frame->size));
    if (timed.number >= locator.location.number)
      break;
    mng_sequencer_advance (sequencer);
  }
  mng_sequencer_free (sequencer);
  return g_string_free (text, FALSE);
}

static MngSeekTarget
pick_target (GRand *rand)
{
  gboolean by_frame = g_rand_boolean (rand);
  guint64 frame = (guint64) g_rand_int_range (rand, 0, N_FRAMES + 3);

  return (MngSeekTarget){ .by_frame = by_frame,
    .value = by_frame ? frame : frame * 3 * MNG_SECOND / 10,
    .snap = g_rand_boolean (rand)
        ? MNG_SNAP_NONE
        : (MngSnap) g_rand_int_range (rand, 0, MNG_SNAP_NEAREST + 1) };
}

static void
compare_seeks (const Indexed *indexed, GRand *rand, guint n_seeks)
{
  Meter meter, plain_meter;
  g_autoptr (MngIndex) index = open_file (indexed, &meter, TRUE);
  g_autoptr (MngIndex) plain = open_file (indexed, &plain_meter, FALSE);

  for (guint i = 0; i < n_seeks; i++) {
    MngSeekTarget target = pick_target (rand);
    g_autofree char *got = describe_seek (index, &meter, &target);
    g_autofree char *wanted = describe_seek (plain, &plain_meter, &target);

    g_assert_cmpstr (got, ==, wanted);
  }
}

static void
test_far_seek_reads_little (void)
{
  const MngSeekTarget target = { .by_frame = TRUE, .value = 91 };
  Indexed indexed;
  Meter meter;
  MngPosition chapter;

  make_file (&indexed);
  for (gboolean reads_guide = FALSE; reads_guide <= TRUE; reads_guide++) {
    g_autoptr (MngIndex) index = open_file (&indexed, &meter, reads_guide);

    g_free (describe_seek (index, &meter, &target));
    /* The first frame, the last segment and that of the target. */
    if (reads_guide)
      g_assert_cmpuint (count_touched (&meter), <=, 4 * FRAMES_PER_SEGMENT + 2);
    else
      g_assert_cmpuint (count_touched (&meter), >, 90);
    g_assert_true (
        mng_metadata_find_segment (mng_index_metadata (index), "K", &chapter));
    g_assert_cmpuint (chapter.frame, ==, (guint64) 10 * FRAMES_PER_SEGMENT);
  }
  g_byte_array_unref (indexed.file);
}

static void
test_true_index (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  Indexed indexed;

  make_file (&indexed);
  for (guint round = 0; round < 30; round++)
    compare_seeks (&indexed, rand, 6);
  g_byte_array_unref (indexed.file);
}

/* Changes one kind of number in one entry, or in all from there on. */
static void
falsify (Indexed *indexed, GRand *rand)
{
  guint first = (guint) g_rand_int_range (rand, 0, N_SEGMENTS + 1);
  guint end = g_rand_boolean (rand) ? first + 1 : MAX (N_SEGMENTS, first + 1);
  guint kind = (guint) g_rand_int_range (rand, 0, 5);
  guint32 step = g_rand_boolean (rand) ? 1 : G_MAXUINT32;

  for (guint n = first; n < end; n++) {
    Entry *entry = &indexed->entries[n];

    if (kind == 0)
      entry->ticks += step;
    else if (kind == 1)
      entry->frame += step;
    else if (kind == 2)
      entry->offset += step * 13;
    else if (kind == 3)
      entry->ticks *= 2;
    else if (n < N_SEGMENTS)
      entry->offset = entry[1].offset;
  }
  write_claims (indexed);
}

static void
test_false_index (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);
  Indexed truth;

  make_file (&truth);
  for (guint round = 0; round < 200; round++) {
    Indexed indexed = truth;

    falsify (&indexed, rand);
    compare_seeks (&indexed, rand, 4);
  }
  g_byte_array_unref (truth.file);
}

/* No leap can see this, but a later reading of those segments does. */
static void
test_false_middle_is_found_later (void)
{
  const MngSeekTarget inside = { .by_frame = TRUE, .value = 70 };
  const MngSeekTarget early = { .by_frame = TRUE, .value = 25 };
  g_autoptr (MngIndex) index = NULL;
  g_autoptr (MngIndex) plain = NULL;
  g_autofree char *got = NULL, *wanted = NULL;
  Meter meter, plain_meter;
  Indexed indexed;

  make_file (&indexed);
  for (guint n = 5; n < 30; n++)
    indexed.entries[n].ticks++;
  write_claims (&indexed);
  index = open_file (&indexed, &meter, TRUE);
  plain = open_file (&indexed, &plain_meter, FALSE);
  g_free (describe_seek (index, &meter, &inside));
  g_free (describe_seek (index, &meter, &early));
  got = describe_seek (index, &meter, &inside);
  wanted = describe_seek (plain, &plain_meter, &inside);
  g_assert_cmpstr (got, ==, wanted);
  g_byte_array_unref (indexed.file);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/leap/far-seek-reads-little", test_far_seek_reads_little);
  g_test_add_func ("/leap/true-index", test_true_index);
  g_test_add_func ("/leap/false-index", test_false_index);
  g_test_add_func (
      "/leap/false-middle-is-found-later", test_false_middle_is_found_later);
  return g_test_run ();
}
