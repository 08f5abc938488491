/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/projector.h"

#include <zlib.h>

#include "framing.h"
#include "read/footage/kind.h"
#include "read/footage/pixels.h"
#include "render/color/transform.h"
#include "report.h"

#define ICC_SPACE_AT 16

/* The name of the profile, its terminator and the compression method. */
static const guint8 iccp_head[] = { 'I', 'C', 'C', 0, 0 };

struct Projector
{
  const Footage *footage;
  ProjectorSettings settings;
  guint64 frame; /* the next, counted through the passes */
  Decoder *decoder; /* of this pass, or NULL */
  MngColorCache *colors;
  gboolean warned_of_profile;
};

Projector *
projector_new (const Footage *footage, const ProjectorSettings *settings)
{
  Projector *self = g_new (Projector, 1);

  *self = (Projector){ .footage = footage,
    .settings = *settings,
    .frame = footage_find_played_frame (footage, settings->start),
    .colors = mng_color_cache_new () };
  return self;
}

static void
free_decoder (Decoder *decoder)
{
  decoder->footage->kind->clear (decoder);
  g_bytes_unref (decoder->profile);
  g_free (decoder);
}

void
projector_free (Projector *self)
{
  g_clear_pointer (&self->decoder, free_decoder);
  mng_color_cache_free (self->colors);
  g_free (self);
}

/* The library takes a profile as the data of an iCCP chunk. NULL if memory runs
 * out. */
static GBytes *
make_iccp (GBytes *profile)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (profile, &size);
  uLongf length = compressBound (size);
  guint8 *iccp = g_try_malloc (sizeof iccp_head + length);

  if (!iccp ||
      compress2 (iccp + sizeof iccp_head, &length, data, size,
          Z_NO_COMPRESSION) != Z_OK) {
    g_free (iccp);
    return NULL;
  }
  memcpy (iccp, iccp_head, sizeof iccp_head);
  return g_bytes_new_take (iccp, sizeof iccp_head + length);
}

/* A grey profile is for a grey JPEG, which has become RGBA by now. */
static gboolean
is_gray (GBytes *profile, const Picture *picture)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (profile, &size);

  return size >= ICC_SPACE_AT + 4 &&
      memcmp (data + ICC_SPACE_AT, "GRAY", 4) == 0 && pixels_are_gray (picture);
}

static gboolean
apply_profile (Projector *self, Picture *picture)
{
  static const gint never = 0;
  MngBudget budget = { .cancelled = &never };
  g_autoptr (GBytes) iccp = make_iccp (self->decoder->profile);
  g_autoptr (MngTransform) transform = NULL;
  gboolean ok;

  if (!iccp)
    return report_error (
        "%s: not enough memory for its profile", self->footage->input->name);
  ok = mng_color_cache_find (self->colors, &(MngColorTags){ .profile = iccp },
      is_gray (self->decoder->profile, picture),
      (guint) picture_get_pixel_size (picture) / 4, &transform, &budget);
  pixels_swap_order (picture);
  for (gint y = 0; ok && y < picture->info.height; y++) {
    budget.work = 0;
    ok = mng_transform_apply (transform, picture_at (picture, 0, y),
        (gsize) picture->info.width, &budget);
  }
  pixels_swap_order (picture);
  return ok ||
      report_error ("%s: %s", self->footage->input->name, budget.problem.text);
}

static gboolean
needs_profile (Projector *self)
{
  if (!self->decoder->profile || !self->footage->options->keeps_samples)
    return self->decoder->profile != NULL;
  if (!self->warned_of_profile && !self->settings.hides_warnings)
    report_warning (
        "%s: its ICC profile is left out", self->footage->input->name);
  self->warned_of_profile = TRUE;
  return FALSE;
}

static Picture *
turn (const Footage *footage, Picture *in, gint rotation)
{
  MngSize size = picture_get_size (in);
  Picture *out;

  if (rotation == 0)
    return picture_ref (in);
  out = footage_make_picture (
      footage, rotation == 180 ? size : (MngSize){ size.height, size.width });
  if (out)
    framing_cut_out (in, picture_get_rect (in), rotation, out);
  return out;
}

/* @decoded may still be the decoder's canvas, so it is not changed. */
static Picture *
develop (Projector *self, Picture *decoded)
{
  const ProjectorSettings *settings = &self->settings;
  g_autoptr (Picture) upright =
      turn (self->footage, decoded, self->decoder->rotation);
  g_autoptr (Picture) out = NULL;
  gboolean has_profile = needs_profile (self);
  Footage like = *self->footage;

  if (!upright ||
      (like.deep == settings->deep && !settings->is_opaque && !has_profile))
    return g_steal_pointer (&upright);
  like.deep = settings->deep;
  if (!(out = footage_make_picture (&like, picture_get_size (upright))))
    return NULL;
  pixels_copy (upright, out);
  if (has_profile && !apply_profile (self, out))
    return NULL;
  if (settings->is_opaque)
    pixels_flatten (out, settings->background);
  return g_steal_pointer (&out);
}

static GstClockTime
get_time (const Footage *footage, guint64 frame)
{
  return mng_rate_time (footage->rate,
      frame / footage->n_frames * footage->n_ticks +
          footage_get_tick (footage, frame % footage->n_frames));
}

gboolean
projector_next (Projector *self, Projection *result)
{
  const Footage *footage = self->footage;
  g_autoptr (Picture) decoded = NULL;
  Decoder before;

  *result = (Projection){ .interval = { get_time (footage, self->frame),
                              get_time (footage, self->frame + 1) } };
  if (self->frame / footage->n_frames >= self->settings.passes)
    return TRUE;
  if (self->decoder && self->frame % footage->n_frames == 0) {
    g_clear_pointer (&self->decoder, free_decoder);
    self->settings.hides_warnings = TRUE;
  }
  if (!self->decoder) {
    self->decoder = g_malloc0 (footage->kind->size);
    self->decoder->footage = footage;
    self->decoder->hides_warnings = self->settings.hides_warnings;
  }
  before = *self->decoder;
  decoded = footage->kind->decode (
      self->decoder, footage->first_frame + self->frame++ % footage->n_frames);
  result->n_decoded = self->decoder->n_decoded - before.n_decoded;
  result->n_damaged = self->decoder->n_damaged - before.n_damaged;
  return decoded && (result->picture = develop (self, decoded));
}
