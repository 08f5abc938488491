/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Goes through the file once, in the order in which it is stored, so an image
 * in a loop is written once and one that is never shown is written too. For
 * --deltas the file is played as well, and the walk keeps pace with the play.
 */

#include "extract.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "chunk/writer.h"
#include "play/player.h"
#include "read/filetype.h"
#include "read/input.h"
#include "report.h"
#include "signals.h"
#include "target.h"
#include "write/lineage.h"

#define NAME_FORMAT "image-%04" G_GUINT64_FORMAT ".%s"
#define NAME_PATTERN "^image-[0-9]{4,}\\.(png|jng)$"
/* As mngdec's default. */
#define MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

#define PNF_FHDR MNG_TYPE ('F', 'H', 'D', 'R')
#define PNF_FEND MNG_TYPE ('F', 'E', 'N', 'D')
#define PNF_DEND MNG_TYPE ('D', 'E', 'N', 'D')
#define PNF_PHDR MNG_TYPE ('P', 'H', 'D', 'R')
#define PNF_PEND MNG_TYPE ('P', 'E', 'N', 'D')
#define FHDR_SIZE 41
#define FHDR_GAMMA_AT 28

typedef struct
{
  const Options *options;
  Guard *guard;
  Input input;
  MngSignature signature;
  guint64 offset; /* of the next chunk */
  enum
  {
    WALK_GOING,
    WALK_AT_DELTA, /* it has just passed one, whose result is not yet written */
    WALK_ENDED,
    WALK_FAILED, /* a file could not be written */
  } state;
  MngProblem problem; /* why the file cannot be read to its end */
  Inheritance inheritance, saved;
  gboolean is_saved;
  MngPool *pool;
  MngInflater inflater;
  GHashTable *old_names; /* of ours in the folder, and not yet overwritten */
  guint64 n_images, n_written, n_deltas, n_fills, n_pnps;
} Extraction;

/* The play that gives the results of the deltas. */
typedef struct
{
  MngInput input;
  Extraction *extraction;
  MngPlayer *player;
  GPtrArray *lineages; /* by slot; NULL for one that is empty */
} Replay;

/* Any file with a name of ours is in the way, since old and new would mix. */
static gboolean
check_folder (Extraction *self)
{
  const gchar *folder = self->options->output_dir, *name;
  g_autoptr (GRegex) ours = g_regex_new (NAME_PATTERN, G_REGEX_RAW, 0, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GDir) dir = g_dir_open (folder, 0, &error);

  if (!dir)
    return g_error_matches (error, G_FILE_ERROR, G_FILE_ERROR_NOENT) ||
        report_error ("%s", error->message);
  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);

    if (!g_regex_match (ours, name, 0, NULL))
      continue;
    if (!guard_check_path (self->guard, path))
      return FALSE;
    g_hash_table_add (self->old_names, g_strdup (name));
  }
  return TRUE;
}

/* The file gets its name only when it is whole. */
static gboolean
write_file (Extraction *self, const Standalone *standalone)
{
  const gchar *folder = self->options->output_dir;
  g_autofree gchar *name = g_strdup_printf (NAME_FORMAT, self->n_images,
      standalone->image->type == MNG_JHDR ? "jng" : "png");
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *staged =
      g_build_filename (folder, ".mng2video-XXXXXX", NULL);
  gboolean ok;
  gint fd;

  if (g_mkdir_with_parents (folder, 0777) != 0 ||
      (fd = g_mkstemp_full (staged, O_WRONLY | O_CLOEXEC, 0666)) < 0)
    return report_error (
        "%s: cannot write there: %s", folder, g_strerror (errno));
  ok = standalone_write (standalone, fd, path);
  if (close (fd) != 0 && ok)
    ok = report_error ("%s: %s", path, g_strerror (errno));
  if (!ok || !guard_check_path (self->guard, path) ||
      !target_move_file (staged, path)) {
    g_remove (staged);
    return FALSE;
  }
  g_hash_table_remove (self->old_names, name);
  self->n_written++;
  return TRUE;
}

static void
warn_of_image (const Extraction *self, const gchar *what, const gchar *why)
{
  report_warning ("%s: image %" G_GUINT64_FORMAT " %s: %s", self->input.name,
      self->n_images, what, why);
}

/* An image that is left out keeps its number, so that the gap shows. The pixels
 * are decoded, since nothing else proves that the data is sound. */
static gboolean
extract_image (
    Extraction *self, MngChunkIter chunks, const Inheritance *inheritance)
{
  static const gint never = 0;
  MngBudget budget = { .pool = self->pool, .cancelled = &never };
  MngSamples samples = { 0 };
  MngImage image;
  MngChunk chunk;
  gboolean ok = TRUE;

  mng_chunk_iter_next (&chunks, &chunk);
  mng_image_begin (&image, &chunk);
  while (mng_chunk_iter_next (&chunks, &chunk)) {
    mng_image_add (&image, &chunk);
    if (!mng_chunk_flags (chunk.type) && mng_chunk_is_critical (chunk.type))
      mng_image_reject (&image, "it has an unknown critical chunk");
  }
  if (image.type == MNG_BASI && !image.has_idat) {
    self->n_fills++;
    self->n_images--;
    return TRUE;
  }
  if (!mng_image_is_damaged (&image))
    mng_image_finish (&image, inheritance_has_palette (inheritance));
  if (image.format.color_type == MNG_INDEXED && !image.has_palette &&
      !inheritance_has_palette (inheritance))
    mng_image_reject (&image, "the indexed image has no palette");

  if (mng_image_is_damaged (&image)) {
    warn_of_image (self, "is left out", image.damage.text);
  } else if (!mng_image_decode_full (
                 &image, MNG_DECODE_DEEP, &self->inflater, &samples, &budget)) {
    warn_of_image (self, "is left out", budget.problem.text);
  } else {
    if (samples.warning)
      warn_of_image (
          self, "is written as it is, unchecked", samples.warning->text);
    ok = write_file (self,
        &(Standalone){
            &image, &samples, inheritance, &self->inflater, &budget });
  }
  mng_raster_clear (&samples.raster);
  return ok;
}

/* Finds the next chunk, and makes sure that all of it is there. */
static gboolean
peek (Extraction *self, MngChunk *chunk)
{
  MngSource *source = &self->input.source;

  return mng_source_read_head (source, self->offset, chunk, &self->problem) ==
      MNG_OK &&
      mng_source_read_body (source, chunk, FALSE, &self->problem) == MNG_OK;
}

/* Steps to the end of the image that @header begins. FALSE if it has none. */
static gboolean
pass_image (Extraction *self, const MngChunk *header, guint32 end)
{
  MngImage image = { .type = header->type };
  MngChunk chunk;

  while (peek (self, &chunk) && chunk.type != PNF_FEND &&
      (end != MNG_IEND || chunk.type != PNF_PHDR) &&
      mng_image_takes (&image, chunk.type)) {
    self->offset += mng_chunk_size (&chunk);
    if (chunk.type == end)
      return TRUE;
    image.has_idat |= chunk.type == MNG_IDAT && chunk.length > 0;
    image.delta.has_header |= mng_chunk_begins_image (chunk.type);
  }
  return FALSE;
}

static gboolean
take_image (Extraction *self, const MngChunk *header)
{
  MngSource *source = &self->input.source;
  MngChunkIter chunks = { .offset = header->offset };
  const gchar *why = "it has no IEND chunk";
  MngProblem limit;

  self->n_images++;
  if (pass_image (self, header, MNG_IEND)) {
    chunks.left = self->offset - header->offset;
    if (!mng_limit_check (
            MNG_LIMIT_FRAME_BYTES, self->offset - header->offset, &limit))
      why = limit.text;
    else if (source->read (source, chunks.offset, chunks.left, &chunks.at) ==
        MNG_OK)
      return extract_image (self, chunks, &self->inheritance);
    else
      why = "it cannot be read";
  }
  warn_of_image (self, "is left out", why);
  return TRUE;
}

/* PNF's header has the gamma of the images that state none. */
static void
take_pnf_header (Extraction *self, const MngChunk *chunk)
{
  g_autoptr (GByteArray) gama = g_byte_array_new ();
  MngChunk made;

  if (chunk->length != FHDR_SIZE || !mng_read_u32 (chunk->data + FHDR_GAMMA_AT))
    return;
  mng_write_gama (gama, mng_read_u32 (chunk->data + FHDR_GAMMA_AT));
  mng_chunk_iter_next (&(MngChunkIter){ gama->data, gama->len, 0 }, &made);
  inheritance_take (&self->inheritance, &made);
}

static void
take_top_level (Extraction *self, MngChunk *chunk)
{
  gboolean is_pnf = self->signature == MNG_SIGNATURE_PNF;
  MngProblem problem = { .text = "it cannot be read" };

  if (chunk->type == MNG_SAVE || chunk->type == MNG_SEEK) {
    if (!self->is_saved)
      inheritance_assign (&self->saved, &self->inheritance);
    else if (chunk->type == MNG_SEEK)
      inheritance_assign (&self->inheritance, &self->saved);
    self->is_saved = TRUE;
  } else if (chunk->type == MNG_IEND) {
    /* The header's type was damaged. */
    self->n_images++;
    warn_of_image (self, "is left out", "it has no header chunk");
  } else if (is_pnf ? chunk->type != PNF_FHDR
                    : !inheritance_covers (chunk->type)) {
    return;
  } else if (!mng_limit_check (MNG_LIMIT_PROFILE, chunk->length, &problem) ||
      mng_source_read_body (&self->input.source, chunk, TRUE, &problem) !=
          MNG_OK ||
      !mng_chunk_check_crc (chunk, &problem)) {
    report_warning (
        "%s: a top-level chunk is ignored: %s", self->input.name, problem.text);
  } else if (is_pnf) {
    take_pnf_header (self, chunk);
  } else if (!inheritance_take (&self->inheritance, chunk)) {
    report_warning ("%s: a malformed top-level %s chunk is ignored",
        self->input.name, mng_chunk_name (chunk->type).text);
  }
}

/* Takes the chunks and images that start up to @last. */
static void
walk (Extraction *self, guint64 last)
{
  gboolean is_pnf = self->signature == MNG_SIGNATURE_PNF;
  gboolean is_single = !is_pnf && self->signature != MNG_SIGNATURE_MNG;
  MngChunk chunk;

  while (self->state < WALK_ENDED && self->offset <= last) {
    self->state = WALK_ENDED;
    if (signals_get_first () || !peek (self, &chunk))
      return;
    self->offset += mng_chunk_size (&chunk);
    if (chunk.type == (is_pnf ? PNF_FEND : MNG_MEND))
      return;
    self->state = WALK_GOING;
    if (chunk.type == MNG_DHDR) {
      self->n_deltas++;
      self->n_images += self->options->deltas;
      self->state = WALK_AT_DELTA;
      pass_image (self, &chunk, is_pnf ? PNF_DEND : MNG_IEND);
    } else if (is_pnf && chunk.type == PNF_PHDR) {
      self->n_pnps++;
      pass_image (self, &chunk, PNF_PEND);
    } else if (!mng_chunk_begins_image (chunk.type)) {
      if (!is_pnf || chunk.type != MNG_IEND)
        take_top_level (self, &chunk);
    } else if (!take_image (self, &chunk)) {
      self->state = WALK_FAILED;
    } else if (is_single) {
      self->state = WALK_ENDED;
    }
  }
}

/* @lineage is NULL if the delta could not be applied. */
static void
take_result (
    Extraction *self, const Lineage *lineage, const MngObjectBuffer *object)
{
  g_autoptr (GBytes) image =
      lineage ? lineage_make_image (lineage, object) : NULL;

  self->state = WALK_GOING;
  self->n_deltas--;
  if (!image) {
    warn_of_image (self, "is left out",
        lineage ? "there is not enough memory"
                : "the Delta-PNG or its object is damaged, so later results "
                  "may lack its changes");
    return;
  }
  if (!lineage_is_whole (lineage))
    warn_of_image (self, "lacks some ancillary chunks", "it has too many");
  if (!extract_image (self,
          (MngChunkIter){
              g_bytes_get_data (image, NULL), g_bytes_get_size (image), 0 },
          lineage_get_inheritance (lineage)))
    self->state = WALK_FAILED;
}

static Lineage *
get_lineage (const Replay *replay, guint slot)
{
  return slot < replay->lineages->len ? replay->lineages->pdata[slot] : NULL;
}

static void
set_lineage (Replay *replay, guint slot, Lineage *lineage)
{
  if (slot >= replay->lineages->len)
    g_ptr_array_set_size (replay->lineages, (gint) slot + 1);
  lineage_free (replay->lineages->pdata[slot]);
  replay->lineages->pdata[slot] = lineage;
}

/* Only the first round of a loop makes the walk go on. */
static void
follow_object (const MngOp *op, const MngObjectBuffer *object,
    gboolean is_left_out, gpointer data)
{
  Replay *replay = data;
  Extraction *self = replay->extraction;
  gboolean has_pixels = object && object->samples.raster.block && !is_left_out;
  Lineage *lineage = get_lineage (replay, op->slot);
  guint64 before = self->offset;

  if (op->type == MNG_OP_COPY)
    set_lineage (
        replay, op->slot, lineage_copy (get_lineage (replay, op->source)));
  if (op->type == MNG_OP_DROP || op->type == MNG_OP_BLANK)
    set_lineage (replay, op->slot, NULL);
  if (op->type != MNG_OP_IMAGE && op->type != MNG_OP_DELTA &&
      op->type != MNG_OP_DAMAGED)
    return;
  walk (self, mng_player_place_image (replay->player, op->image));
  if (has_pixels && lineage && op->type == MNG_OP_DELTA)
    lineage_apply_delta (lineage, op->image, object);
  else if (op->type == MNG_OP_IMAGE || has_pixels)
    set_lineage (replay, op->slot,
        has_pixels ? lineage_new (op->image, object, &self->inheritance)
                   : NULL);
  if (self->state == WALK_AT_DELTA && self->offset > before)
    take_result (
        self, has_pixels ? get_lineage (replay, op->slot) : NULL, object);
}

static MngStatus
read_for_replay (
    MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  MngSource *file = &((Replay *) source)->extraction->input.source;

  return file->read (file, offset, size, data);
}

static guint64
get_size_for_replay (MngInput *input)
{
  return ((Replay *) input)->extraction->input.size;
}

/* 0 if there is none. */
static guint64
find_last_delta (Extraction *self)
{
  guint64 offset = MNG_SIGNATURE_SIZE, last = 0;
  MngProblem ignored;
  MngChunk chunk;

  for (; !signals_get_first () &&
       mng_source_read_head (&self->input.source, offset, &chunk, &ignored) ==
           MNG_OK &&
       chunk.type != MNG_MEND;
       offset += mng_chunk_size (&chunk)) {
    if (chunk.type == MNG_DHDR)
      last = offset;
  }
  return last;
}

/* A delta's result depends on all that was played before it. */
static void
play_deltas (Extraction *self)
{
  MngPlayerSettings settings = mng_player_settings_default ();
  MngProblemList *problems = mng_problem_list_new ();
  Replay replay = { .input.source.read = read_for_replay,
    .input.get_size = get_size_for_replay,
    .extraction = self,
    .lineages =
        g_ptr_array_new_with_free_func ((GDestroyNotify) lineage_free) };
  guint64 last = find_last_delta (self);
  const MngplayProblem *error;
  const MngPlayerFrame *frame;

  replay.player = mng_player_new (&settings, &replay.input, problems);
  mng_player_watch_objects (replay.player, follow_object, &replay);
  while (self->offset <= last && self->state < WALK_ENDED &&
      !signals_get_first () &&
      mng_player_next (replay.player, &frame) == MNG_PLAYER_OK)
    continue;
  if (self->offset <= last && (error = mng_problem_list_get_error (problems)))
    report_warning ("%s: it cannot be played from byte %" G_GUINT64_FORMAT
                    " on: %s",
        self->input.name, (guint64) error->offset, error->text);
  mng_player_free (replay.player);
  mng_problem_list_free (problems);
  g_ptr_array_unref (replay.lineages);
}

static void
warn_of_count (const Extraction *self, guint64 count, const gchar *what)
{
  if (count > 0)
    report_warning ("%s: %" G_GUINT64_FORMAT " %s left out: %s",
        self->input.name, count, count == 1 ? "image is" : "images are", what);
}

static gboolean
conclude (Extraction *self)
{
  const gchar *name = self->input.name, *folder = self->options->output_dir;
  MngProblemKind kind = self->problem.kind;

  warn_of_count (self, self->n_deltas,
      self->options->deltas
          ? "a Delta-PNG that is never played has no result"
          : "a Delta-PNG holds only changes to another image; --deltas writes "
            "its result");
  warn_of_count (self, self->n_fills, "a BASI with no data is only a colour");
  warn_of_count (self, self->n_pnps, "PNP was never defined");
  if (!input_check (&self->input))
    return FALSE;
  if (signals_get_first ())
    return report_error (
        "interrupted after %" G_GUINT64_FORMAT " images", self->n_written);
  if (kind == MNG_PROBLEM_TRUNCATED)
    report_warning ("%s: %s", name, self->problem.text);
  else if (kind != MNG_PROBLEM_NONE)
    return report_error ("%s: nothing from byte %" G_GUINT64_FORMAT
                         " on is extracted: %s",
        name, self->offset, self->problem.text);
  else if (mng_source_find_next_file (
               &self->input.source, &self->offset, self->signature) == MNG_OK)
    report_warning ("%s: another file follows, and is left out", name);
  if (self->n_written == 0)
    return report_error ("%s: it stores no whole PNG or JNG image", name);
  if (g_hash_table_size (self->old_names) > 0)
    report_warning ("%s: %u of its images are left from before", folder,
        g_hash_table_size (self->old_names));
  return TRUE;
}

static gboolean
run (Extraction *self)
{
  if (!check_folder (self) ||
      !input_open (&self->input, self->options->inputs[0]))
    return FALSE;
  if (mng_source_read_signature (
          &self->input.source, &self->signature, &self->problem) != MNG_OK) {
    g_autofree gchar *type = filetype_describe (&self->input.source);

    return input_check (&self->input) &&
        report_error (
            "%s: %s", self->input.name, type ? type : self->problem.text);
  }
  if (self->signature == MNG_SIGNATURE_PNG &&
      filetype_is_apng (&self->input.source))
    report_warning (
        "%s: it is an APNG, of which only the first image is extracted",
        self->input.name);
  signals_catch ();
  self->offset = MNG_SIGNATURE_SIZE;
  if (self->options->deltas)
    play_deltas (self);
  walk (self, G_MAXUINT64);
  signals_release ();
  return self->state != WALK_FAILED && conclude (self);
}

gboolean
extract (const Options *options)
{
  g_autoptr (Guard) guard = guard_new (options);
  Extraction self = { .options = options,
    .guard = guard,
    .pool = mng_pool_new (MAX_MEMORY),
    .old_names =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
  gboolean ok = run (&self);

  input_clear (&self.input);
  inheritance_clear (&self.inheritance);
  inheritance_clear (&self.saved);
  mng_inflater_clear (&self.inflater);
  mng_pool_free (self.pool);
  g_hash_table_unref (self.old_names);
  return ok;
}
