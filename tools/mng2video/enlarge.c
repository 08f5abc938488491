/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "enlarge.h"

#include <gst/video/gstvideofilter.h>
#include <string.h>

G_DECLARE_FINAL_TYPE (Enlarge, enlarge, MNG, ENLARGE, GstVideoFilter)

struct _Enlarge
{
  GstVideoFilter parent;
  gint factor, width, height;
  guint32 color;
};

/* NOLINTNEXTLINE(performance-no-int-to-ptr): inside GLib's macro */
G_DEFINE_TYPE (Enlarge, enlarge, GST_TYPE_VIDEO_FILTER)

static GstCaps *
transform_caps (GstBaseTransform *transform, GstPadDirection direction,
    GstCaps *caps, GstCaps *filter)
{
  Enlarge *self = MNG_ENLARGE (transform);
  g_autoptr (GstCaps) other = gst_caps_copy (caps);

  for (guint i = 0; i < gst_caps_get_size (other); i++)
    gst_structure_remove_fields (
        gst_caps_get_structure (other, i), "width", "height", NULL);
  if (direction == GST_PAD_SINK)
    gst_caps_set_simple (other, "width", G_TYPE_INT, self->width, "height",
        G_TYPE_INT, self->height, NULL);
  return filter
      ? gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&other);
}

static guint32 *
get_row (GstVideoFrame *frame, gint y)
{
  return (guint32 *) frame->data[0] + (gsize) y * frame->info.stride[0] / 4;
}

static guint32
pack_color (const GstVideoFrame *frame, guint32 color)
{
  guint32 pixel = G_MAXUINT32;

  for (gint i = 0; i < 3; i++)
    ((guint8 *) &pixel)[GST_VIDEO_FRAME_COMP_POFFSET (frame, i)] =
        (guint8) (color >> (16 - 8 * i));
  return pixel;
}

/* An odd last row or column is repeated, as it shares its chroma with the next.
 */
static GstFlowReturn
transform_frame (GstVideoFilter *filter, GstVideoFrame *in, GstVideoFrame *out)
{
  Enlarge *self = MNG_ENLARGE (filter);
  gint n_columns = MIN (in->info.width, self->width / self->factor);
  gint n_rows = MIN (in->info.height, self->height / self->factor);
  gint bottom = n_rows * self->factor;
  guint32 padding = pack_color (out, self->color);

  for (gint y = 0; y < self->height; y++) {
    guint32 *row = get_row (out, y);
    gint x = 0;

    if (y < bottom ? y % self->factor != 0 : y == bottom && y % 2 != 0) {
      memcpy (row, get_row (out, y - 1), (gsize) self->width * sizeof *row);
      continue;
    }
    for (gint i = 0; y < bottom && i < n_columns; i++) {
      guint32 pixel = get_row (in, y / self->factor)[i];

      for (gint n = 0; n < self->factor; n++)
        row[x++] = pixel;
    }
    for (; x < self->width; x++)
      row[x] = x % 2 != 0 ? row[x - 1] : padding;
  }
  return GST_FLOW_OK;
}

static void
enlarge_class_init (EnlargeClass *klass)
{
  GstElementClass *element = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps =
      gst_caps_from_string (GST_VIDEO_CAPS_MAKE ("{ RGBA, BGRA, RGBx, BGRx }"));

  gst_element_class_add_pad_template (element,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  GST_BASE_TRANSFORM_CLASS (klass)->transform_caps = transform_caps;
  GST_VIDEO_FILTER_CLASS (klass)->transform_frame = transform_frame;
}

static void
enlarge_init (Enlarge *self)
{
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), FALSE);
}

GstElement *
enlarge_new (gint factor, gint width, gint height, guint32 color)
{
  Enlarge *self = g_object_new (enlarge_get_type (), NULL);

  self->factor = factor;
  self->width = width;
  self->height = height;
  self->color = color;
  return GST_ELEMENT (self);
}
