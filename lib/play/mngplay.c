/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The public functions. They check their arguments, and translate to and from
 * the player's types. */

#ifdef _WIN32
#define MNGPLAY_API __declspec(dllexport)
#else
#define MNGPLAY_API __attribute__ ((visibility ("default")))
#endif

#include "include/mngplay.h"

#include "config.h"
#include "play/memoryinput.h"
#include "play/player.h"
#include "play/readinput.h"

G_STATIC_ASSERT (MNGPLAY_UNKNOWN == MNG_TIME_NONE);

struct MngplayPlayer
{
  MngPlayerSettings settings;
  MngProblemList *problems;

  /* One of the two is used. */
  MngMemoryInput memory;
  MngReadInput reader;
  MngPlayer *player; /* NULL until it is opened */
  gboolean is_busy; /* a read function may be running */
  gboolean is_unplayable; /* it cannot be opened, or has no frame */

  MngplayFacts facts;
  MngplayFrame frame;
};

const char *
mngplay_get_version (void)
{
  return VERSION;
}

MngplayPlayer *
mngplay_new (void)
{
  MngplayPlayer *self = g_new0 (MngplayPlayer, 1);

  self->settings = mng_player_settings_default ();
  self->problems = mng_problem_list_new ();
  return self;
}

void
mngplay_free (MngplayPlayer *self)
{
  if (!self || self->is_busy)
    return;
  g_clear_pointer (&self->player, mng_player_free);
  mng_memory_input_clear (&self->memory);
  mng_read_input_clear (&self->reader);
  mng_problem_list_free (self->problems);
  g_free (self);
}

static gboolean
is_unopened (const MngplayPlayer *self)
{
  return self && !self->player;
}

static gboolean
is_ready (const MngplayPlayer *self)
{
  return self && self->player && !self->is_busy;
}

static gboolean
is_valid_option (MngplayOption option, gint64 value)
{
  static const struct
  {
    gint64 least, most;
  } ranges[] = {
    [MNGPLAY_OPTION_PIXEL_FORMAT] = { 0, MNGPLAY_PIXEL_FORMAT_RGBA64 },
    [MNGPLAY_OPTION_LOOP_COUNT] = { MNG_LOOP_FOREVER, G_MAXINT32 },
    [MNGPLAY_OPTION_THREADS] = { 0, G_MAXINT32 },
    [MNGPLAY_OPTION_MAX_MEMORY] = { 1, G_MAXINT64 },
    [MNGPLAY_OPTION_DISPOSE] = { 0, MNGPLAY_DISPOSE_BACKGROUND },
    [MNGPLAY_OPTION_BACKGROUND] = { 0, MNGPLAY_BACKGROUND_COLOR },
    [MNGPLAY_OPTION_BACKGROUND_COLOR] = { 0, 0xffffff },
    [MNGPLAY_OPTION_COLOR_MANAGEMENT] = { 0, 1 },
  };

  return option > 0 && (guint) option < G_N_ELEMENTS (ranges) &&
      value >= ranges[option].least && value <= ranges[option].most;
}

MngplayResult
mngplay_set_option (MngplayPlayer *self, MngplayOption option, int64_t value)
{
  static const MngLayout layouts[] = {
    [MNGPLAY_PIXEL_FORMAT_RGBA] = MNG_LAYOUT_RGBA,
    [MNGPLAY_PIXEL_FORMAT_BGRA] = MNG_LAYOUT_BGRA,
    [MNGPLAY_PIXEL_FORMAT_RGB] = MNG_LAYOUT_RGB,
    [MNGPLAY_PIXEL_FORMAT_RGBA64] = MNG_LAYOUT_RGBA64,
  };
  static const MngDispose disposals[] = {
    [MNGPLAY_DISPOSE_AUTO] = MNG_DISPOSE_AUTO,
    [MNGPLAY_DISPOSE_FILE] = MNG_DISPOSE_FILE,
    [MNGPLAY_DISPOSE_BACKGROUND] = MNG_DISPOSE_BACKGROUND,
  };
  MngPlayerSettings *settings;

  if (!is_unopened (self) || !is_valid_option (option, value))
    return MNGPLAY_MISUSE;
  settings = &self->settings;
  switch (option) {
    case MNGPLAY_OPTION_PIXEL_FORMAT:
      settings->render.layout = layouts[value];
      break;
    case MNGPLAY_OPTION_LOOP_COUNT:
      settings->play.loop_count = (gint) value;
      break;
    case MNGPLAY_OPTION_THREADS:
      settings->n_threads = value ? (guint) value : g_get_num_processors ();
      break;
    case MNGPLAY_OPTION_MAX_MEMORY:
      settings->render.max_memory = (guint64) value;
      break;
    case MNGPLAY_OPTION_DISPOSE:
      settings->play.dispose = disposals[value];
      break;
    case MNGPLAY_OPTION_BACKGROUND:
      settings->render.flatten = value != MNGPLAY_BACKGROUND_TRANSPARENT;
      settings->render.follows_advice = value == MNGPLAY_BACKGROUND_FILE;
      break;
    case MNGPLAY_OPTION_BACKGROUND_COLOR:
      settings->render.background = (guint32) value;
      break;
    case MNGPLAY_OPTION_COLOR_MANAGEMENT:
      settings->render.manages_color = value != 0;
      break;
  }
  return MNGPLAY_OK;
}

static MngplayResult
fail (MngplayPlayer *self, const MngProblem *problem)
{
  mng_problem_list_add (self->problems, problem, MNGPLAY_EFFECT_FAILED);
  return MNGPLAY_FAILED;
}

/* Ends what begin_call() has begun. */
static MngplayResult
end_call (MngplayPlayer *self, MngPlayerStatus status)
{
  self->is_busy = FALSE;
  switch (status) {
    case MNG_PLAYER_OK:
      return MNGPLAY_OK;
    case MNG_PLAYER_END:
      return MNGPLAY_END;
    case MNG_PLAYER_STOPPED:
      return self->memory.input.feed ? MNGPLAY_NEED_DATA
                                     : fail (self, &self->reader.problem);
    default:
      return MNGPLAY_FAILED;
  }
}

/* The first problem, such as a truncation, is the likely reason. */
static MngplayResult
fail_for_no_frame (MngplayPlayer *self)
{
  const MngplayProblem *first = mng_problem_list_get (self->problems, 0);
  MngProblem problem;

  self->is_unplayable = TRUE;
  if (first) {
    mng_problem_list_blame (self->problems, first);
    return MNGPLAY_FAILED;
  }
  mng_problem_fill (&problem, MNG_PROBLEM_DAMAGED, "it has no frame");
  return fail (self, &problem);
}

/* With MNGPLAY_OK the player has a first frame, and end_call() must follow. */
static MngplayResult
begin_call (MngplayPlayer *self)
{
  MngPlayerStatus status;

  if (!is_ready (self))
    return MNGPLAY_MISUSE;
  if (self->is_unplayable)
    return MNGPLAY_FAILED;
  self->is_busy = TRUE;
  if ((status = mng_player_start (self->player)) == MNG_PLAYER_OK)
    return MNGPLAY_OK;
  if (status != MNG_PLAYER_END)
    return end_call (self, status);
  self->is_busy = FALSE;
  return fail_for_no_frame (self);
}

static void
create_player (MngplayPlayer *self, MngInput *input)
{
  self->settings.render.flatten |=
      self->settings.render.layout == MNG_LAYOUT_RGB;
  self->player = mng_player_new (&self->settings, input, self->problems);
}

static MngplayResult
open_input (MngplayPlayer *self, MngInput *input)
{
  MngplayResult result;

  create_player (self, input);
  result = begin_call (self);
  self->is_unplayable = result != MNGPLAY_OK;
  return result == MNGPLAY_OK ? end_call (self, MNG_PLAYER_OK) : result;
}

MngplayResult
mngplay_open_memory (MngplayPlayer *self, const void *data, size_t size)
{
  if (!is_unopened (self) || (!data && size > 0))
    return MNGPLAY_MISUSE;
  mng_memory_input_init (&self->memory, data, size);
  return open_input (self, &self->memory.input);
}

MngplayResult
mngplay_open_file (MngplayPlayer *self, const char *path)
{
  if (!is_unopened (self) || !path)
    return MNGPLAY_MISUSE;
  if (!mng_read_input_open (&self->reader, path)) {
    self->is_unplayable = TRUE;
    fail (self, &self->reader.problem);
  }
  return open_input (self, &self->reader.input);
}

MngplayResult
mngplay_open_callback (
    MngplayPlayer *self, MngplayReadFunc read, void *user_data, uint64_t size)
{
  if (!is_unopened (self) || !read)
    return MNGPLAY_MISUSE;
  mng_read_input_init (&self->reader, read, user_data, size);
  return open_input (self, &self->reader.input);
}

MngplayResult
mngplay_open_feed (MngplayPlayer *self)
{
  if (!is_unopened (self))
    return MNGPLAY_MISUSE;
  mng_memory_input_init_feed (&self->memory);
  create_player (self, &self->memory.input);
  return MNGPLAY_OK;
}

MngplayResult
mngplay_feed (MngplayPlayer *self, const void *data, size_t size)
{
  MngProblem problem;

  if (!is_ready (self) || !self->memory.input.feed || (!data && size > 0))
    return MNGPLAY_MISUSE;
  if (mng_memory_input_append (&self->memory, data, size, &problem))
    return MNGPLAY_OK;
  mng_memory_input_end_feed (&self->memory);
  return fail (self, &problem);
}

MngplayResult
mngplay_end_feed (MngplayPlayer *self)
{
  if (!is_ready (self) || !self->memory.input.feed)
    return MNGPLAY_MISUSE;
  mng_memory_input_end_feed (&self->memory);
  return MNGPLAY_OK;
}

MngplayResult
mngplay_get_facts (MngplayPlayer *self, const MngplayFacts **facts)
{
  static const MngplayFileType types[] = {
    [MNG_SIGNATURE_MNG] = MNGPLAY_FILE_TYPE_MNG,
    [MNG_SIGNATURE_JNG] = MNGPLAY_FILE_TYPE_JNG,
    [MNG_SIGNATURE_PNG] = MNGPLAY_FILE_TYPE_PNG,
    [MNG_SIGNATURE_PNF] = MNGPLAY_FILE_TYPE_PNF,
  };
  MngPlayerFacts found;
  MngplayResult result;

  if (!facts)
    return MNGPLAY_MISUSE;
  *facts = NULL;
  if ((result = begin_call (self)) != MNGPLAY_OK ||
      (result = end_call (self, mng_player_get_facts (self->player, &found))) !=
          MNGPLAY_OK)
    return result;
  self->facts = (MngplayFacts){ types[found.signature], found.size.width,
    found.size.height, found.play_count, found.length.number,
    found.length.time };
  *facts = &self->facts;
  return MNGPLAY_OK;
}

MngplayResult
mngplay_next_frame (MngplayPlayer *self, const MngplayFrame **frame)
{
  const MngPlayerFrame *next;
  MngplayResult result;
  MngRect changed;

  if (!frame)
    return MNGPLAY_MISUSE;
  *frame = NULL;
  if ((result = begin_call (self)) != MNGPLAY_OK ||
      (result = end_call (self, mng_player_next (self->player, &next))) !=
          MNGPLAY_OK)
    return result;
  changed = mng_rect_is_empty (next->changed) ? (MngRect){ 0 } : next->changed;
  self->frame = (MngplayFrame){ .pixels = next->raster.data,
    .stride = next->raster.stride,
    .width = next->raster.width,
    .height = next->raster.height,
    .number = next->number,
    .time = next->time,
    .duration = next->duration,
    .changed_x = (guint32) changed.left,
    .changed_y = (guint32) changed.top,
    .changed_width = (guint32) (changed.right - changed.left),
    .changed_height = (guint32) (changed.bottom - changed.top),
    .aspect_num = next->aspect.num,
    .aspect_den = next->aspect.den };
  *frame = &self->frame;
  return MNGPLAY_OK;
}

/* It is bounded, since a caller cannot interrupt it. */
static MngplayResult
seek (MngplayPlayer *self, gboolean by_frame, guint64 value)
{
  MngSeekTarget target = {
    .by_frame = by_frame, .value = value, .bounded = TRUE
  };
  MngplayResult result = begin_call (self);

  return result == MNGPLAY_OK
      ? end_call (self, mng_player_seek (self->player, &target))
      : result;
}

MngplayResult
mngplay_seek_frame (MngplayPlayer *self, uint64_t number)
{
  return seek (self, TRUE, number);
}

MngplayResult
mngplay_seek_time (MngplayPlayer *self, uint64_t time)
{
  return seek (self, FALSE, time);
}

const MngplayProblem *
mngplay_get_problem (const MngplayPlayer *self, size_t index)
{
  return self ? mng_problem_list_get (self->problems, index) : NULL;
}

const MngplayProblem *
mngplay_get_error (const MngplayPlayer *self)
{
  return self ? mng_problem_list_get_error (self->problems) : NULL;
}
