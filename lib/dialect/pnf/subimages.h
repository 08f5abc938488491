/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The images that are kept, each in an MNG object, and the ids by which SODE
 * chunks know them. Functions with @out write DISC and CLON chunks there. */
#pragma once

#include "dialect/pnf/inherit.h"
#include "dialect/pnf/pixels.h"

typedef struct
{
  guint users;
  guint16 next_free;
  gboolean is_pnp;
  MngFormat format; /* with a width of 0 if it is damaged */
  MngPnfLayout layout;
  MngPnfLists lists;
  MngPnfPixels pixels;
} MngPnfSubimage;

typedef enum
{
  PNF_FROM_NOWHERE,
  PNF_FROM_PREVIOUS_FRAME,
  PNF_FROM_THIS_FRAME,
} MngPnfSource;

typedef enum
{
  PNF_TO_NOWHERE,
  PNF_TO_NEXT_FRAME,
  PNF_TO_THIS_FRAME,
} MngPnfDestination;

typedef struct
{
  gboolean present;
  MngPnfSource source;
  MngPnfDestination destination;
  guint16 source_id, destination_id;
} MngPnfSode;

typedef struct
{
  GArray *all; /* MngPnfSubimage by object id, of which 0 stands for none */
  guint16 first_free;
  guint16 last; /* the latest image, which a PND with no SODE builds on */
  /* Object ids by SODE id, for the previous and the current frame. Trees are
   * ordered, so every parser discards and reuses ids in the same order. */
  GTree *previous, *current;
} MngPnfSubimages;

void mng_pnf_subimages_init (MngPnfSubimages *subimages);
void mng_pnf_subimages_clear (MngPnfSubimages *subimages);
/* Leaves out the pixels. */
void mng_pnf_subimages_copy (
    MngPnfSubimages *subimages, const MngPnfSubimages *from);
gsize mng_pnf_subimages_size (const MngPnfSubimages *subimages);

static inline MngPnfSubimage *
mng_pnf_subimages_get (const MngPnfSubimages *subimages, guint16 id)
{
  return &g_array_index (subimages->all, MngPnfSubimage, id);
}

/* The object that a PND after @sode builds on; 0 if there is none. */
guint16 mng_pnf_subimages_find (
    const MngPnfSubimages *subimages, const MngPnfSode *sode);
/* Sets `last` to a hidden object for the next image: empty, or like @basis. */
gboolean mng_pnf_subimages_begin (MngPnfSubimages *subimages, guint16 basis,
    GByteArray *out, MngProblem *problem);
/* Registers the object @id, which may be 0, under the destination id of
 * @sode. */
void mng_pnf_subimages_keep (MngPnfSubimages *subimages, guint16 id,
    const MngPnfSode *sode, GByteArray *out);
/* Discards all that the next frame cannot use. */
void mng_pnf_subimages_end_frame (MngPnfSubimages *subimages,
    gboolean composite, gboolean is_needed, GByteArray *out);
