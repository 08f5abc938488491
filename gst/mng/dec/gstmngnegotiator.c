/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngnegotiator.h"

#include "chunk/fields.h"
#include "common/gstmngquery.h"
#include "dec/gstmngframerate.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

/* Downstream may answer our caps by asking for others. A bin does so up to
 * twice, as it links its elements. */
#define MAX_ROUNDS 8
/* A pool aborts if it cannot allocate, so larger frames stay in our memory. */
#define MAX_POOL_FRAME (160 << 20)

typedef struct
{
  GstVideoCodecState *state; /* NULL before the first caps */
  gboolean is_scaled; /* every frame goes out at the size in the caps */
  gboolean has_buffer; /* of this stream, which has told the next two */
  gboolean is_still;
  guint32 ticks_per_second; /* 0 if it is not known */
} Input;

/* What has been chosen from downstream's caps. */
typedef struct
{
  GstMngPixelFormat format;
  MngRateChoice rate;
  gboolean keeps_aspect; /* downstream cannot take a new pixel aspect ratio */
  gboolean is_agreed;
} Choice;

typedef enum
{
  OUTPUT_NONE,
  OUTPUT_OF_EARLIER_STREAM,
  OUTPUT_SENT,
  OUTPUT_HELD, /* by the base class, in reverse play */
} OutputState;

struct _GstMngNegotiator
{
  GstVideoDecoder *decoder;
  const GstMngDecSettings *settings;
  MngRenderer *renderer;

  Input input;
  Choice choice;
  GstMngAgreement agreement;
  OutputState output;
  gboolean has_warned_of_aspect;
};

GstMngNegotiator *
gst_mng_negotiator_new (GstVideoDecoder *decoder,
    const GstMngDecSettings *settings, MngRenderer *renderer)
{
  GstMngNegotiator *self = g_new (GstMngNegotiator, 1);

  *self =
      (GstMngNegotiator){ decoder, settings, renderer, .output = OUTPUT_NONE };
  return self;
}

void
gst_mng_negotiator_free (GstMngNegotiator *self)
{
  g_clear_pointer (&self->input.state, gst_video_codec_state_unref);
  g_free (self);
}

gboolean
gst_mng_negotiator_set_input (
    GstMngNegotiator *self, GstVideoCodecState *input, MngProblem *problem)
{
  const GstVideoInfo *info = &input->info;
  gboolean is_scaled = FALSE;

  gst_structure_get_boolean (
      gst_caps_get_structure (input->caps, 0), "scaled", &is_scaled);
  is_scaled = is_scaled && info->width > 0 && info->height > 0;
  if (is_scaled && !mng_limit_check_canvas (info->width, info->height, problem))
    return FALSE;
  g_clear_pointer (&self->input.state, gst_video_codec_state_unref);
  self->input.state = gst_video_codec_state_ref (input);
  self->input.is_scaled = is_scaled;
  gst_pad_mark_reconfigure (self->decoder->srcpad);
  return TRUE;
}

void
gst_mng_negotiator_start_stream (GstMngNegotiator *self)
{
  self->input.has_buffer = FALSE;
  self->output = MIN (self->output, OUTPUT_OF_EARLIER_STREAM);
}

/* The first buffer of an MNG stream starts with MHDR. */
static guint32
read_ticks_per_second (GstBuffer *buffer)
{
  guint8 bytes[64];
  MngChunkIter iter = { .at = bytes,
    .left = gst_buffer_extract (buffer, 0, bytes, sizeof bytes) };
  MngChunk chunk;
  MngMhdr mhdr;

  return mng_chunk_iter_next (&iter, &chunk) && chunk.type == MNG_MHDR &&
          mng_parse_mhdr (&chunk, &mhdr)
      ? mhdr.ticks_per_second
      : 0;
}

void
gst_mng_negotiator_note_first_buffer (GstMngNegotiator *self, GstBuffer *buffer)
{
  self->input.has_buffer = TRUE;
  self->input.is_still = self->input.state->info.fps_n == 0 &&
      !GST_BUFFER_DURATION_IS_VALID (buffer);
  self->input.ticks_per_second = read_ticks_per_second (buffer);
  gst_pad_mark_reconfigure (self->decoder->srcpad);
}

gboolean
gst_mng_negotiator_is_ready (const GstMngNegotiator *self)
{
  return self->input.has_buffer;
}

void
gst_mng_negotiator_note_output (GstMngNegotiator *self)
{
  self->output =
      self->decoder->input_segment.rate < 0 ? OUTPUT_HELD : OUTPUT_SENT;
}

void
gst_mng_negotiator_end_run (GstMngNegotiator *self)
{
  self->output = MIN (self->output, OUTPUT_SENT);
}

const GstMngAgreement *
gst_mng_negotiator_get_agreement (const GstMngNegotiator *self)
{
  return &self->agreement;
}

/* Choosing */

static gboolean
choose_rate (GstMngNegotiator *self, GstCaps **caps,
    const GstMngDownstream *downstream, MngRepeatFrames setting)
{
  gboolean knows_length =
      GST_CLOCK_TIME_IS_VALID (self->decoder->input_segment.duration);
  const GstVideoInfo *info = &self->input.state->info;
  /* For uneven frames, this is the max-framerate of the caps. */
  MngRate grid = { info->fps_n, info->fps_d };
  MngRateSource source = {
    .rate =
        info->flags & GST_VIDEO_FLAG_VARIABLE_FPS ? MNG_VARIABLE_RATE : grid,
    .grid = grid,
    .ticks_per_second = knows_length ? 0 : self->input.ticks_per_second,
    .setting = setting,
    .previous = self->output == OUTPUT_NONE ? NULL : &self->choice.rate,
    .is_new_stream = self->output == OUTPUT_OF_EARLIER_STREAM,
  };

  return gst_mng_frame_rate_fixate (
      caps, &source, downstream, self->input.is_still, &self->choice.rate);
}

static void
configure_renderer (
    GstMngNegotiator *self, GstMngDecSettings settings, gboolean alpha_survives)
{
  const GstMngPixelFormat *format = &self->choice.format;

  if (settings.background == GST_MNG_BACKGROUND_AUTO)
    settings.background = alpha_survives && format->has_alpha
        ? GST_MNG_BACKGROUND_TRANSPARENT
        : GST_MNG_BACKGROUND_FILE;
  GST_DEBUG_OBJECT (self->decoder,
      "format %s, background %s, frames are %s, max-memory %" G_GUINT64_FORMAT,
      gst_video_format_to_string (format->format),
      settings.background == GST_MNG_BACKGROUND_TRANSPARENT ? "transparent"
                                                            : "opaque",
      self->choice.rate.repeats ? "repeated" : "not repeated",
      settings.max_memory);
  mng_renderer_configure (self->renderer,
      &(MngRenderSettings){
          .layout = format->layout,
          .to_yuv = format->yuv != MNG_YUV_NONE,
          .flatten = settings.background != GST_MNG_BACKGROUND_TRANSPARENT ||
              !format->has_alpha,
          .follows_advice = settings.background == GST_MNG_BACKGROUND_FILE,
          .background = settings.background_color & 0xffffff,
          .manages_color = settings.color_management,
          .max_memory = settings.max_memory,
      });
}

static gboolean
choose (GstMngNegotiator *self)
{
  GstPad *pad = self->decoder->srcpad;
  const GstVideoInfo *input = &self->input.state->info;
  g_autoptr (GstCaps) offer = gst_pad_peer_query_caps (pad, NULL);
  GstMngDownstream downstream = gst_mng_downstream_inspect (pad);
  g_autoptr (GstCaps) caps =
      gst_mng_pixel_format_filter (offer, input, downstream.needs_rgb);
  GstMngDecSettings settings;

  GST_DEBUG_OBJECT (self->decoder,
      "downstream: drops alpha %d, needs a constant rate %d, videorate %d, "
      "muxer %d; of our formats it allows %" GST_PTR_FORMAT,
      downstream.drops_alpha, downstream.needs_constant_rate,
      downstream.has_videorate, downstream.has_muxer, caps);
  if (gst_caps_is_empty (caps))
    return FALSE;
  GST_OBJECT_LOCK (self->decoder);
  settings = *self->settings;
  GST_OBJECT_UNLOCK (self->decoder);
  gst_mng_caps_narrow (&caps,
      gst_caps_new_simple ("video/x-raw", "width", G_TYPE_INT, input->width,
          "height", G_TYPE_INT, input->height, NULL));
  self->choice.keeps_aspect = downstream.has_muxer &&
      !gst_structure_has_field_typed (gst_caps_get_structure (caps, 0),
          "pixel-aspect-ratio", GST_TYPE_FRACTION);
  if (!choose_rate (self, &caps, &downstream, settings.repeat_frames))
    return FALSE;
  self->choice.format = gst_mng_pixel_format_fixate (caps, input);
  self->choice.is_agreed = FALSE;
  configure_renderer (self, settings,
      gst_mng_caps_prefer_alpha (offer) && !downstream.drops_alpha);
  return TRUE;
}

/* Agreeing */

static GstVideoDecoderClass *
get_base_class (void)
{
  return g_type_class_peek (GST_TYPE_VIDEO_DECODER);
}

/* A muxer would end its file at a change of the pixel aspect ratio, unless a
 * scaler hides the change from it. */
static void
keep_aspect (GstMngNegotiator *self, GstVideoInfo *info)
{
  const GstVideoInfo *old = &self->agreement.info;

  if (!self->choice.keeps_aspect || self->output == OUTPUT_NONE ||
      info->width != old->width || info->height != old->height ||
      (info->par_n == old->par_n && info->par_d == old->par_d))
    return;
  if (!self->has_warned_of_aspect)
    GST_ELEMENT_WARNING (self->decoder, STREAM, FORMAT,
        ("The shape of the pixels changes, which a muxer cannot store. All "
         "frames keep the first shape."),
        ("from %d/%d to %d/%d", old->par_n, old->par_d, info->par_n,
            info->par_d));
  self->has_warned_of_aspect = TRUE;
  info->par_n = old->par_n;
  info->par_d = old->par_d;
}

static void
describe_output (GstMngNegotiator *self, GstVideoInfo *info)
{
  const Choice *choice = &self->choice;

  info->fps_n = (gint) choice->rate.rate.num;
  info->fps_d = (gint) choice->rate.rate.den;
  GST_VIDEO_INFO_FLAG_UNSET (info, GST_VIDEO_FLAG_VARIABLE_FPS);
  info->colorimetry = choice->format.colorimetry;
  info->chroma_site = choice->format.chroma_site;
  keep_aspect (self, info);
  self->agreement = (GstMngAgreement){
    .serial = self->agreement.serial + 1,
    .info = *info,
    .shape.size = { info->width, info->height },
    .constant_rate =
        choice->rate.repeats ? choice->rate.rate : MNG_VARIABLE_RATE,
    .rate_is_demanded = choice->rate.is_demanded,
  };
  if (choice->format.yuv)
    self->agreement.shape.yuv =
        gst_mng_pixel_format_get_yuv (&choice->format, info);
}

/* gst_video_decoder_negotiate() would clear the reconfigure flag, and so lose a
 * change that has come since the choice. Sending caps succeeds even if they are
 * refused, so downstream is asked too. */
static gboolean
propose (GstMngNegotiator *self, MngSize size)
{
  GstVideoCodecState *output = gst_video_decoder_set_output_state (
      self->decoder, self->choice.format.format, size.width, size.height,
      self->input.state);

  if (!output)
    return FALSE;
  describe_output (self, &output->info);
  self->choice.is_agreed = get_base_class ()->negotiate (self->decoder) &&
      gst_pad_peer_query_accept_caps (self->decoder->srcpad, output->caps);
  GST_DEBUG_OBJECT (self->decoder, "downstream %s %" GST_PTR_FORMAT,
      self->choice.is_agreed ? "accepted" : "refused", output->caps);
  gst_video_codec_state_unref (output);
  return self->choice.is_agreed;
}

/* A flush makes negotiation fail too, and is no error. */
static GstFlowReturn
fail (GstMngNegotiator *self)
{
  gst_pad_mark_reconfigure (self->decoder->srcpad);
  return gst_mng_pad_is_flushing (self->decoder->srcpad) ||
          gst_mng_pad_is_flushing (self->decoder->sinkpad)
      ? GST_FLOW_FLUSHING
      : GST_FLOW_NOT_NEGOTIATED;
}

/* The base class may take the flag without a word while it has no output state.
 */
static gboolean
needs_choice (GstMngNegotiator *self)
{
  return gst_pad_check_reconfigure (self->decoder->srcpad) ||
      self->choice.format.format == GST_VIDEO_FORMAT_UNKNOWN;
}

/* After a refusal the choice is made again, since downstream may have changed
 * and not have told us yet. */
static GstFlowReturn
agree (GstMngNegotiator *self, MngSize size)
{
  gboolean ok = TRUE;

  for (guint round = 0; round < MAX_ROUNDS; round++) {
    if ((needs_choice (self) || !ok) && !choose (self))
      return fail (self);
    if (self->choice.is_agreed &&
        mng_size_equal (size, self->agreement.shape.size))
      return GST_FLOW_OK;
    ok = propose (self, size);
  }
  return ok ? GST_FLOW_OK : fail (self);
}

static MngSize
get_input_size (const GstMngNegotiator *self)
{
  const GstVideoInfo *info = &self->input.state->info;

  return (MngSize){ info->width, info->height };
}

GstFlowReturn
gst_mng_negotiator_before_paint (GstMngNegotiator *self)
{
  MngSize size = get_input_size (self);

  if (self->output == OUTPUT_HELD)
    return GST_FLOW_OK;
  /* decodebin and playbin link what follows them only when they see our caps,
   * and the first frame depends on what that is. Caps that are refused do no
   * harm yet, since the frame may have another size. */
  if (self->output < OUTPUT_SENT && size.width > 0 && size.height > 0)
    agree (self, size);
  if (needs_choice (self) && !choose (self))
    return fail (self);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_negotiator_after_paint (GstMngNegotiator *self)
{
  MngRect frame = mng_renderer_get_frame (self->renderer);

  if (self->output == OUTPUT_HELD)
    return GST_FLOW_OK;
  return agree (self,
      self->input.is_scaled ? get_input_size (self)
                            : (MngSize){ frame.right, frame.bottom });
}

void
gst_mng_negotiator_ensure_caps (GstMngNegotiator *self)
{
  if (!self->input.state || self->output == OUTPUT_HELD)
    return;
  if (self->output == OUTPUT_SENT)
    agree (self, self->agreement.shape.size);
  else
    gst_mng_negotiator_before_paint (self);
}

/* The base class has taken the reconfigure flag, just before it sends a buffer
 * that is already made. The flag is put back for the next one. Only for a gap
 * before any input does it have caps of its own to send. */
gboolean
gst_mng_negotiator_negotiate (GstMngNegotiator *self)
{
  gst_pad_mark_reconfigure (self->decoder->srcpad);
  return gst_pad_has_current_caps (self->decoder->srcpad) ||
      get_base_class ()->negotiate (self->decoder);
}

gboolean
gst_mng_negotiator_decide_allocation (GstMngNegotiator *self, GstQuery *query)
{
  g_autoptr (GstBufferPool) offered = NULL, pool = NULL;
  GstStructure *config;
  gboolean uses_pool;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &offered, NULL, NULL, NULL);
  uses_pool = offered && self->agreement.info.size <= MAX_POOL_FRAME;
  self->agreement.uses_pool = uses_pool;
  GST_DEBUG_OBJECT (self->decoder, "downstream offers %s pool; using %s",
      offered ? "a" : "no", uses_pool ? "it" : "our own memory");
  /* The base class activates the pool, which would allocate unused buffers. */
  while (!uses_pool && gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  if (!get_base_class ()->decide_allocation (self->decoder, query))
    return FALSE;
  if (!uses_pool ||
      !gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL))
    return TRUE;

  gst_query_parse_nth_allocation_pool (query, 0, &pool, NULL, NULL, NULL);
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_set_config (pool, config);
  return TRUE;
}
