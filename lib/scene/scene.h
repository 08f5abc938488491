/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Object attributes and the framing rules, with no pixels. The demuxer runs a
 * scene to learn where frames end, and the decoder one to learn what to paint.
 * Neither LOOP, ENDL, TERM nor MEND means anything here. */
#pragma once

#include "scene/op.h"

typedef struct _MngScene MngScene;

/* What the chunks since mng_scene_begin_frame() have done. */
typedef struct
{
  guint32 delay; /* if not 0, the frame has ended and lasts this many ticks */
  /* These three go with the delay. */
  guint32 timeout;
  MngCondition condition;
  MngSignals signals;
  guint64 foregrounds, backgrounds; /* layers */
  gboolean covered; /* nothing of the frame before shows any more */
  gboolean spanned; /* a layer, opaque or not, lay over the whole canvas */
  MngAspect aspect; /* that the last layer's image sets in 0.91; or 0/0 */
  guint64 steps; /* a measure of the work */
} MngProgress;

MngScene *mng_scene_new (void);
MngScene *mng_scene_copy (const MngScene *scene);
void mng_scene_free (MngScene *scene);
/* The memory that a copy takes, less what it shares with @neighbour, which may
 * be NULL. */
gsize mng_scene_size (const MngScene *scene, const MngScene *neighbour);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngScene, mng_scene_free)

/* Copies do not inherit the listener. */
void mng_scene_listen (MngScene *scene, MngOpFunc func, gpointer data);

/* Also forgets an image that is not complete. */
void mng_scene_begin_frame (MngScene *scene);
/* Takes the next chunk, loaded if it is critical or MNG_CHUNK_PARSED and holds
 * no pixel data. A chunk that fails as damaged or unsupported changes nothing.
 */
gboolean mng_scene_feed (
    MngScene *scene, const MngChunk *chunk, MngProblem *problem);
const MngProgress *mng_scene_progress (const MngScene *scene);

gboolean mng_scene_in_image (const MngScene *scene);
/* Whether an IEND is missing before a chunk of @type. */
gboolean mng_scene_lacks_iend (const MngScene *scene, guint32 type);
/* Whether a FRAM, SEEK or MEND, as @closer says, would finish or make a layer.
 */
gboolean mng_scene_subframe_is_open (const MngScene *scene, guint32 closer);
/* Whether @chunk is a FRAM that would end a frame, and open a subframe that
 * MEND turns into a background frame. If so, sets @end to a FRAM that only does
 * the first, and returns the framing mode, which @end changes. Otherwise 0. */
guint8 mng_scene_split_fram (
    const MngScene *scene, const MngChunk *chunk, MngFram *end);
/* Whether a FRAM would end a frame. If so, sets its delay and timeout. */
gboolean mng_scene_get_closing_delay (
    const MngScene *scene, MngProgress *progress);
/* Whether there are layers that no delay has followed. */
gboolean mng_scene_frame_is_open (const MngScene *scene);
/* Whether the rules of MNG 0.91 hold, by which a SEEK makes a frame of such
 * layers. */
gboolean mng_scene_follows_draft (const MngScene *scene);
/* Whether the next layer goes on a fresh background over the whole canvas. */
gboolean mng_scene_needs_background (const MngScene *scene);
/* Counts the chunks whose effect accumulates when they are repeated, such as a
 * relative MOVE. It tells whether an endless loop still changes anything. */
guint64 mng_scene_changes (const MngScene *scene);
gboolean mng_scene_is_saved (const MngScene *scene);
gboolean mng_scene_has_frozen_objects (const MngScene *scene);
/* Empty before the header. */
MngRect mng_scene_get_frame (const MngScene *scene);
/* FALSE unless object @id has an image that can be shown. */
gboolean mng_scene_get_object_size (
    const MngScene *scene, guint16 id, MngSize *size);
/* The object that the next image goes into. */
guint16 mng_scene_get_current_id (const MngScene *scene);
/* That of the frame. 0/0 before the header. */
MngAspect mng_scene_get_aspect (const MngScene *scene);

/* Whether mng_scene_write_state() can express all the state that later frames
 * may need. */
gboolean mng_scene_is_restorable (const MngScene *scene);
/* Writes the chunks that follow MHDR to make a SAVE with no frozen objects. */
void mng_scene_write_prologue (const MngScene *scene, GByteArray *out);
/* Writes the chunks that lead from MHDR, or from SAVE, to this state. */
void mng_scene_write_state (const MngScene *scene, GByteArray *out);

/* A SHOW or a MAGN whose layers make several frames, taken apart. */
typedef struct
{
  guint32 type; /* 0 when there is none */
  MngShow show;
  MngMagn magn;
  guint64 since;
} MngSplit;

/* Sets @split and returns TRUE if @chunk has to be taken apart. */
gboolean mng_scene_split (
    MngScene *scene, const MngChunk *chunk, MngSplit *split);
/* The same if it makes several layers, whether or not those are frames. */
gboolean mng_scene_split_layers (
    MngScene *scene, const MngChunk *chunk, MngSplit *split);
/* Writes the next part, if there is one, to be fed before the next call. */
gboolean mng_scene_split_next (
    MngScene *scene, MngSplit *split, GByteArray *out);
