/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:plugin-mng
 * @title: mng
 * @short_description: Reads and writes MNG and JNG
 *
 * Plays MNG, the animation format of the PNG family, with JNG and Delta-PNG.
 * #mngdemux splits a file into timestamped frames, and #mngdec paints them.
 */

#include "config.h"

#include "chunk/source.h"
#include "dec/gstmngdec.h"
#include "demux/gstmngdemux.h"
#include "enc/gstjngenc.h"
#include "enc/gstmngenc.h"
#include "mux/gstmngmux.h"

#ifdef HAVE_PNF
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
register_pnf_type_find (GstPlugin *plugin)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple ("video/x-pnf");

  return gst_type_find_register (plugin, "video/x-pnf", GST_RANK_SECONDARY,
      pnf_type_find, "pnf", caps, NULL, NULL);
}
#endif

static gboolean
plugin_init (GstPlugin *plugin)
{
#ifdef HAVE_PNF
  if (!register_pnf_type_find (plugin))
    return FALSE;
#endif
  return GST_ELEMENT_REGISTER (mngdemux, plugin) &&
      GST_ELEMENT_REGISTER (mngdec, plugin) &&
      GST_ELEMENT_REGISTER (mngenc, plugin) &&
      GST_ELEMENT_REGISTER (jngenc, plugin) &&
      GST_ELEMENT_REGISTER (mngmux, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, mng,
    "Reads and writes MNG and JNG", plugin_init, VERSION, "LGPL",
    GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
