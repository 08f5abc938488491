/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngdownstream.h"

#include <gst/video/video.h>

#include "dec/gstmngelementfacts.h"
#include "dec/gstmngpixelformat.h"

/* Ends the walk in a pipeline that has a cycle. */
#define MAX_PADS 1024

/* An element, as our frames meet it. */
typedef struct
{
  GstPad *pad; /* by which they enter it */
  GstElement *element;
  GstMngFacts facts;
  GstMngFacts before; /* of the elements on the way, up to the encoder */
} Visit;

typedef struct
{
  GArray *visits;
  GstMngFacts before;
  guint *n_pads;
} Path;

static void
clear_visit (gpointer data)
{
  gst_object_unref (((Visit *) data)->pad);
  gst_object_unref (((Visit *) data)->element);
}

/* A GstIteratorForeachFunction for source pads. */
static void
follow_link (const GValue *srcpad, gpointer data)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (g_value_get_object (srcpad));
  g_autoptr (GstElement) element =
      pad ? gst_pad_get_parent_element (pad) : NULL;
  Path path = *(const Path *) data;
  GstIterator *links;

  if (!pad || ++*path.n_pads > MAX_PADS)
    return;
  /* The internal link of a ghost pad leads into or out of its bin. */
  if (element && !GST_IS_BIN (element)) {
    Visit visit = { gst_object_ref (pad), gst_object_ref (element),
      gst_mng_get_element_facts (element), path.before };

    g_array_append_val (path.visits, visit);
    if (visit.facts & (GST_MNG_FACT_MUXES | GST_MNG_FACT_MIXES))
      return;
    if (!(path.before & GST_MNG_FACT_ENCODES))
      path.before |= visit.facts;
  }
  if (!(links = gst_pad_iterate_internal_links (pad)))
    return;
  while (
      gst_iterator_foreach (links, follow_link, &path) == GST_ITERATOR_RESYNC)
    gst_iterator_resync (links);
  gst_iterator_free (links);
}

/* The elements behind @srcpad, as far as a sink, a muxer or a compositor. */
static GArray *
walk (GstPad *srcpad)
{
  guint n_pads = 0;
  Path path = { g_array_new (FALSE, FALSE, sizeof (Visit)), 0, &n_pads };
  g_auto (GValue) start = G_VALUE_INIT;

  g_array_set_clear_func (path.visits, clear_visit);
  g_value_set_object (g_value_init (&start, GST_TYPE_PAD), srcpad);
  follow_link (&start, &path);
  return path.visits;
}

static gboolean
is_sink (const Visit *visit)
{
  return GST_OBJECT_FLAG_IS_SET (visit->element, GST_ELEMENT_FLAG_SINK);
}

static gboolean
drops_alpha (const Visit *visit)
{
  g_autoptr (GstCaps) caps = NULL;

  if (visit->facts & GST_MNG_FACT_DISPLAYS &&
      !(visit->facts & GST_MNG_FACT_HONORS_ALPHA))
    return TRUE;
  if (!is_sink (visit) && !(visit->facts & GST_MNG_FACT_ENCODES))
    return FALSE;
  caps = gst_pad_query_caps (visit->pad, NULL);
  return gst_mng_caps_refuse_alpha (caps);
}

static gboolean
loses_times (const Visit *visit)
{
  gboolean is_video = visit->before & GST_MNG_FACT_ENCODES &&
      !(visit->before & GST_MNG_FACT_MAKES_IMAGES);

  /* Without a container, as in Y4M, video has only its frame rate. */
  if (is_sink (visit))
    return is_video;
  if (!(visit->facts & GST_MNG_FACT_MUXES))
    return (visit->facts & GST_MNG_FACT_CONVERTS_RATE) != 0;
  if (!is_video)
    return !(visit->facts & GST_MNG_FACT_STORES_IMAGE_TIMES);
  return !(visit->facts & GST_MNG_FACT_STORES_VIDEO_TIMES &&
      visit->before & GST_MNG_FACT_KEEPS_DURATIONS);
}

GstMngDownstream
gst_mng_downstream_inspect (GstPad *srcpad)
{
  g_autoptr (GArray) visits = walk (srcpad);
  GstMngDownstream result = { 0 };

  for (guint i = 0; i < visits->len; i++) {
    const Visit *visit = &g_array_index (visits, Visit, i);

    if (!(visit->before & GST_MNG_FACT_ENCODES)) {
      result.drops_alpha |= drops_alpha (visit);
      result.needs_rgb |= (visit->facts & GST_MNG_FACT_NEEDS_RGB) != 0;
    }
    if (!(visit->before &
            (GST_MNG_FACT_CONVERTS_RATE | GST_MNG_FACT_FREEZES |
                GST_MNG_FACT_WRITES_TIMES))) {
      result.needs_constant_rate |= loses_times (visit);
      result.has_videorate |= (visit->facts & GST_MNG_FACT_CONVERTS_RATE) != 0;
      result.has_muxer |= (visit->facts & GST_MNG_FACT_MUXES) != 0;
    }
  }
  return result;
}

void
gst_mng_downstream_find_displays (GstPad *srcpad, GstMngStatusQuery *status)
{
  const GstMngFacts consumes = GST_MNG_FACT_ENCODES | GST_MNG_FACT_MUXES |
      GST_MNG_FACT_MIXES | GST_MNG_FACT_FREEZES;
  g_autoptr (GArray) visits = walk (srcpad);
  gboolean has_other_consumer = FALSE, has_navigation = FALSE;
  gint64 position = -1;

  for (guint i = 0; i < visits->len; i++) {
    const Visit *visit = &g_array_index (visits, Visit, i);

    if (!is_sink (visit) || visit->before & consumes) {
      has_other_consumer |= (visit->facts & consumes) != 0;
      continue;
    }
    has_other_consumer |=
        !gst_mng_get_element_property (visit->element, "sync");
    has_navigation |= GST_IS_NAVIGATION (visit->element);
    if (position < 0 &&
        !gst_element_query_position (
            visit->element, GST_FORMAT_TIME, &position))
      position = -1;
  }
  status->position =
      position < 0 ? GST_CLOCK_TIME_NONE : (GstClockTime) position;
  status->only_displays = position >= 0 && !has_other_consumer;
  status->has_viewer = has_navigation && !has_other_consumer;
}
