/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When frames are due, who gets their items, and where their problems are. */

#include "play/renderqueue.h"

#include "stream.h"

typedef struct
{
  Stream *stream;
  MngPlanner *planner;
  MngRenderer *renderer;
  MngRenderQueue *queue;
  GString *dropped;
} Studio;

static void
note_drop (gpointer item, gpointer dropped)
{
  g_string_append (dropped, item);
}

/* Takes @file. */
static Studio
studio_open (GByteArray *file)
{
  Studio self = { stream_new (file, NULL), .renderer = mng_renderer_new (2),
    .dropped = g_string_new (NULL) };

  self.planner = mng_planner_new (self.stream->cursor);
  mng_renderer_configure (
      self.renderer, &(MngRenderSettings){ .max_memory = 1 << 28 });
  self.queue = mng_render_queue_new (self.renderer, note_drop, self.dropped);
  return self;
}

static void
studio_clear (Studio *self)
{
  mng_render_queue_free (self->queue);
  mng_renderer_free (self->renderer);
  mng_planner_free (self->planner);
  stream_free (self->stream);
  g_string_free (self->dropped, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Studio, studio_clear)

static void
push (Studio *self, gboolean is_urgent, const char *item)
{
  MngFileSource *source;
  const MngStep *step;
  guint8 *data;

  while ((step = mng_planner_step (self->planner))->kind != MNG_STEP_FRAME)
    g_assert_cmpint (step->kind, ==, MNG_STEP_FILE);
  source = mng_cursor_get_source (self->stream->cursor);
  data = g_malloc (step->frame.frame->size);
  mng_frame_read (step->frame.frame, &source->source, data);
  mng_render_queue_push (self->queue,
      g_bytes_new_take (data, step->frame.frame->size),
      mng_provenance_find (step, 1000), is_urgent, (gpointer) item);
  mng_planner_advance (self->planner);
}

/* Gives the frame's warning. */
static MngProblem
paint (Studio *self, const char *item)
{
  MngProblem warning, problem;

  g_assert_true (mng_render_queue_is_due (self->queue));
  g_assert_cmpstr (mng_render_queue_peek (self->queue), ==, item);
  g_assert_true (mng_render_queue_paint (self->queue, &warning, &problem));
  return warning;
}

static void
test_urgent_frame_takes_those_before_it (void)
{
  g_auto (Studio) studio = studio_open (
      film_new (&(Film){ .n_frames = 4, .width = 300, .height = 300 }));

  push (&studio, FALSE, "a");
  g_assert_false (mng_render_queue_is_due (studio.queue));
  push (&studio, TRUE, "b");
  paint (&studio, "a");
  paint (&studio, "b");
  g_assert_false (mng_render_queue_is_due (studio.queue));
  push (&studio, FALSE, "c");
  mng_render_queue_flush (studio.queue);
  g_assert_null (mng_render_queue_peek (studio.queue));
  g_assert_cmpstr (studio.dropped->str, ==, "c");
}

/* The loop's chunks are not in the frame, which so has two pieces. */
static void
test_warning_is_placed_in_the_stream (void)
{
  static const Film film = { 0 };
  GByteArray *file = film_begin (&film);
  g_auto (Studio) studio = { 0 };
  guint offset;

  test_chunk (file, "LOOP", "bw", 0, 2);
  test_ihdr (file, &(TestImage){ 5, 3, 8, .color_type = 2 });
  offset = file->len;
  test_chunk (file, "IDAT", "s", "not deflated");
  file->data[file->len - 1] ^= 1;
  test_chunk (file, "IEND", "");
  test_chunk (file, "ENDL", "b", 0);
  studio = studio_open (film_end (file));
  for (guint round = 0; round < 2; round++) {
    push (&studio, TRUE, "a");
    g_assert_cmpuint (paint (&studio, "a").offset, ==, 1000 + offset);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func (
      "/renderqueue/urgent", test_urgent_frame_takes_those_before_it);
  g_test_add_func ("/renderqueue/place", test_warning_is_placed_in_the_stream);
  return g_test_run ();
}
