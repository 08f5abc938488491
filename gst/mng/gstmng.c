/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin's entry. */

#include "config.h"

#include "dec/gstmngdec.h"
#include "demux/gstmngdemux.h"

/* GStreamer's own typefinders know MNG and JNG. */
static void
pnf_type_find (GstTypeFind *find, gpointer data)
{
  const guint8 *bytes = gst_type_find_peek (find, 0, MNG_SIGNATURE_SIZE);
  MngMemorySource memory;
  MngSignature signature;
  MngProblem problem;

  mng_memory_source_init (&memory, bytes, bytes ? MNG_SIGNATURE_SIZE : 0);
  if (mng_source_read_signature (&memory.source, &signature, &problem) ==
          MNG_OK &&
      signature == MNG_SIGNATURE_PNF)
    gst_type_find_suggest_empty_simple (
        find, GST_TYPE_FIND_MAXIMUM, "video/x-pnf");
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  g_autoptr (GstCaps) pnf = gst_caps_new_empty_simple ("video/x-pnf");

  return GST_ELEMENT_REGISTER (mngdemux, plugin) &&
      GST_ELEMENT_REGISTER (mngdec, plugin) &&
      gst_type_find_register (plugin, "video/x-pnf", GST_RANK_SECONDARY,
          pnf_type_find, "pnf", pnf, NULL, NULL);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, mng,
    "MNG and JNG demuxer and decoder", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
