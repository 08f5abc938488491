/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "animation.h"

#include <time.h>

#define NS_PER_US 1000
#define NS_PER_MS 1000000
/* In milliseconds. Shorter frames are skipped, as no display shows them. */
#define MIN_DELAY 10
/* An iterator that is behind skips frames for so much processor time. Then it
 * plays on from where it is, so that the viewer stays responsive. */
#define MAX_CATCH_UP (CLOCKS_PER_SEC / 20)

/* The times are in nanoseconds. An end may be MNGPLAY_UNKNOWN. */
typedef struct
{
  GdkPixbuf *pixbuf;
  guint64 number, start, end;
} Frame;

typedef struct
{
  GdkPixbufAnimation parent;
  MngplayPlayer *player; /* the iterators share it */
  guint64 next_number; /* of the frame that it gives next */
  Frame first;
} MngplayAnimation;

typedef struct
{
  GdkPixbufAnimationIter parent;
  MngplayAnimation *animation;
  Frame frame;
  guint64 position; /* in the play, at the last advance */
  gint64 time; /* of the caller's clock then, in microseconds */
  gboolean waits_for_data;
} MngplayIter;

typedef GdkPixbufAnimationClass MngplayAnimationClass;
typedef GdkPixbufAnimationIterClass MngplayIterClass;

static GType mngplay_animation_get_type (void);
static GType mngplay_iter_get_type (void);
G_DEFINE_TYPE (MngplayAnimation, mngplay_animation, GDK_TYPE_PIXBUF_ANIMATION)
G_DEFINE_TYPE (MngplayIter, mngplay_iter, GDK_TYPE_PIXBUF_ANIMATION_ITER)

GdkPixbuf *
mngplay_pixbuf_new (const MngplayFrame *frame, gint width, gint height)
{
  g_autoptr (GdkPixbuf) view = gdk_pixbuf_new_from_data (frame->pixels,
      GDK_COLORSPACE_RGB, TRUE, 8, (gint) frame->width, (gint) frame->height,
      (gint) frame->stride, NULL, NULL);

  /* At the same size this is a plain copy. */
  return gdk_pixbuf_scale_simple (view, width, height, GDK_INTERP_BILINEAR);
}

static Frame
make_frame (const MngplayFrame *frame, GdkPixbuf *pixbuf)
{
  return (Frame){ pixbuf, frame->number, frame->time,
    frame->duration == MNGPLAY_UNKNOWN ? MNGPLAY_UNKNOWN
                                       : frame->time + frame->duration };
}

/* Replaces @frame with the one after it, if the result is MNGPLAY_OK. */
static MngplayResult
step (MngplayAnimation *self, Frame *frame)
{
  const GdkPixbuf *first = self->first.pixbuf;
  const MngplayFrame *next;
  MngplayResult result;
  GdkPixbuf *pixbuf;

  if (self->next_number != frame->number + 1) {
    self->next_number = MNGPLAY_UNKNOWN;
    result = mngplay_seek_frame (self->player, frame->number + 1);
    if (result != MNGPLAY_OK)
      return result;
    self->next_number = frame->number + 1;
  }
  if ((result = mngplay_next_frame (self->player, &next)) != MNGPLAY_OK)
    return result;
  self->next_number = next->number + 1;
  if (!(pixbuf = mngplay_pixbuf_new (
            next, gdk_pixbuf_get_width (first), gdk_pixbuf_get_height (first))))
    return MNGPLAY_FAILED;
  g_object_unref (frame->pixbuf);
  *frame = make_frame (next, pixbuf);
  return MNGPLAY_OK;
}

/* The iterator */

static gint64
to_microseconds (const GTimeVal *time)
{
  return (gint64) time->tv_sec * G_USEC_PER_SEC + time->tv_usec;
}

/* The end of the play counts as a change: Eye of GNOME calls this without a
 * pause until there is one. */
static gboolean
iter_advance (GdkPixbufAnimationIter *iter, const GTimeVal *now)
{
  MngplayIter *self = (MngplayIter *) iter;
  gint64 time = to_microseconds (now);
  clock_t began = clock ();
  gboolean changed = FALSE;

  /* The caller's clock can be set back. */
  self->position +=
      (guint64) CLAMP (time - self->time, 0, G_TIME_SPAN_DAY) * NS_PER_US;
  self->time = time;
  while (self->position >= self->frame.end) {
    MngplayResult result;

    if (changed && clock () - began > MAX_CATCH_UP) {
      self->position = self->frame.start;
      break;
    }
    result = step (self->animation, &self->frame);
    self->waits_for_data = result == MNGPLAY_NEED_DATA;
    if (self->waits_for_data) {
      self->position = self->frame.end;
      break;
    }
    if (result != MNGPLAY_OK)
      self->frame.end = MNGPLAY_UNKNOWN;
    changed = TRUE;
  }
  return changed;
}

static gint
iter_get_delay_time (GdkPixbufAnimationIter *iter)
{
  const MngplayIter *self = (MngplayIter *) iter;
  guint64 left = self->frame.end - self->position;

  if (self->frame.end == MNGPLAY_UNKNOWN)
    return -1;
  return (gint) CLAMP ((left + NS_PER_MS - 1) / NS_PER_MS, MIN_DELAY, G_MAXINT);
}

static GdkPixbuf *
iter_get_pixbuf (GdkPixbufAnimationIter *iter)
{
  return ((MngplayIter *) iter)->frame.pixbuf;
}

static gboolean
iter_on_currently_loading_frame (GdkPixbufAnimationIter *iter)
{
  return ((MngplayIter *) iter)->waits_for_data;
}

static void
iter_finalize (GObject *object)
{
  MngplayIter *self = (MngplayIter *) object;

  g_object_unref (self->frame.pixbuf);
  g_object_unref (self->animation);
  G_OBJECT_CLASS (mngplay_iter_parent_class)->finalize (object);
}

static void
mngplay_iter_class_init (MngplayIterClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = iter_finalize;
  klass->advance = iter_advance;
  klass->get_delay_time = iter_get_delay_time;
  klass->get_pixbuf = iter_get_pixbuf;
  klass->on_currently_loading_frame = iter_on_currently_loading_frame;
}

static void
mngplay_iter_init (MngplayIter *self)
{
}

/* The animation */

GdkPixbufAnimation *
mngplay_animation_new (
    MngplayPlayer *player, const MngplayFrame *first, GdkPixbuf *pixbuf)
{
  MngplayAnimation *self = g_object_new (mngplay_animation_get_type (), NULL);

  self->player = player;
  self->next_number = first->number + 1;
  self->first = make_frame (first, g_object_ref (pixbuf));
  return &self->parent;
}

static gboolean
animation_is_static_image (GdkPixbufAnimation *animation)
{
  const MngplayAnimation *self = (MngplayAnimation *) animation;
  const MngplayFacts *facts;

  return mngplay_get_facts (self->player, &facts) == MNGPLAY_OK &&
      facts->n_frames == 1;
}

static GdkPixbuf *
animation_get_static_image (GdkPixbufAnimation *animation)
{
  return ((MngplayAnimation *) animation)->first.pixbuf;
}

static void
animation_get_size (GdkPixbufAnimation *animation, gint *width, gint *height)
{
  const GdkPixbuf *first = animation_get_static_image (animation);

  if (width)
    *width = gdk_pixbuf_get_width (first);
  if (height)
    *height = gdk_pixbuf_get_height (first);
}

static GdkPixbufAnimationIter *
animation_get_iter (GdkPixbufAnimation *animation, const GTimeVal *start)
{
  MngplayIter *iter = g_object_new (mngplay_iter_get_type (), NULL);

  iter->animation = (MngplayAnimation *) g_object_ref (animation);
  iter->frame = iter->animation->first;
  g_object_ref (iter->frame.pixbuf);
  iter->time = to_microseconds (start);
  return &iter->parent;
}

static void
animation_finalize (GObject *object)
{
  MngplayAnimation *self = (MngplayAnimation *) object;

  mngplay_free (self->player);
  g_object_unref (self->first.pixbuf);
  G_OBJECT_CLASS (mngplay_animation_parent_class)->finalize (object);
}

static void
mngplay_animation_class_init (MngplayAnimationClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = animation_finalize;
  klass->is_static_image = animation_is_static_image;
  klass->get_static_image = animation_get_static_image;
  klass->get_size = animation_get_size;
  klass->get_iter = animation_get_iter;
}

static void
mngplay_animation_init (MngplayAnimation *self)
{
}
