/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/subimages.h"

#include "base/limit.h"
#include "chunk/writer.h"

/* In a tree's value, beside the object id. */
#define FOR_NEXT_FRAME (1u << 16)
/* About what a tree node costs. */
#define NODE_BYTES 64

static int
compare_ids (gconstpointer a, gconstpointer b)
{
  return GPOINTER_TO_INT (a) - GPOINTER_TO_INT (b);
}

/* GLib's way to keep an integer in a tree. */
static gpointer
to_pointer (guint value)
{
  return GUINT_TO_POINTER (value); /* NOLINT(performance-no-int-to-ptr) */
}

static guint16
look_up (GTree *tree, guint16 id)
{
  return (guint16) GPOINTER_TO_UINT (g_tree_lookup (tree, to_pointer (id)));
}

void
mng_pnf_subimages_init (MngPnfSubimages *subimages)
{
  *subimages = (MngPnfSubimages){
    .all = g_array_new (FALSE, TRUE, sizeof (MngPnfSubimage)),
    .previous = g_tree_new (compare_ids),
    .current = g_tree_new (compare_ids),
  };
  g_array_set_size (subimages->all, 1);
}

void
mng_pnf_subimages_clear (MngPnfSubimages *subimages)
{
  for (guint id = 1; id < subimages->all->len; id++)
    mng_pnf_pixels_clear (
        &mng_pnf_subimages_get (subimages, (guint16) id)->pixels);
  g_array_unref (subimages->all);
  g_tree_unref (subimages->previous);
  g_tree_unref (subimages->current);
}

static gboolean
copy_entry (gpointer key, gpointer value, gpointer tree)
{
  g_tree_insert (tree, key, value);
  return FALSE;
}

void
mng_pnf_subimages_copy (MngPnfSubimages *subimages, const MngPnfSubimages *from)
{
  mng_pnf_subimages_init (subimages);
  subimages->first_free = from->first_free;
  subimages->last = from->last;
  for (guint id = 1; id < from->all->len; id++) {
    MngPnfSubimage subimage = *mng_pnf_subimages_get (from, (guint16) id);

    subimage.pixels = (MngPnfPixels){ 0 };
    g_array_append_val (subimages->all, subimage);
  }
  g_tree_foreach (from->previous, copy_entry, subimages->previous);
  g_tree_foreach (from->current, copy_entry, subimages->current);
}

gsize
mng_pnf_subimages_size (const MngPnfSubimages *subimages)
{
  return subimages->all->len * sizeof (MngPnfSubimage) +
      (gsize) NODE_BYTES *
      (g_tree_nnodes (subimages->previous) +
          g_tree_nnodes (subimages->current) + 4);
}

static void
release (MngPnfSubimages *subimages, guint16 id, GByteArray *out)
{
  MngPnfSubimage *subimage = mng_pnf_subimages_get (subimages, id);

  if (id == 0 || --subimage->users > 0)
    return;
  mng_pnf_pixels_clear (&subimage->pixels);
  subimage->next_free = subimages->first_free;
  subimages->first_free = id;
  mng_write_disc (out, id);
}

guint16
mng_pnf_subimages_find (
    const MngPnfSubimages *subimages, const MngPnfSode *sode)
{
  if (!sode->present)
    return subimages->last;
  if (sode->source == PNF_FROM_NOWHERE)
    return 0;
  return look_up (sode->source == PNF_FROM_THIS_FRAME ? subimages->current
                                                      : subimages->previous,
      sode->source_id);
}

gboolean
mng_pnf_subimages_begin (MngPnfSubimages *subimages, guint16 basis,
    GByteArray *out, MngProblem *problem)
{
  MngPnfSubimage subimage = *mng_pnf_subimages_get (subimages, basis);
  guint id;

  /* A basis with no other user can be changed in place. */
  if (basis && basis == subimages->last && subimage.users == 1)
    return TRUE;
  release (subimages, subimages->last, out);
  subimages->last = 0;
  if ((id = subimages->first_free)) {
    subimages->first_free =
        mng_pnf_subimages_get (subimages, (guint16) id)->next_free;
  } else {
    id = subimages->all->len;
    if (!mng_limit_check (MNG_LIMIT_PNF_SUBIMAGES, id, problem))
      return FALSE;
    g_array_set_size (subimages->all, id + 1);
  }
  subimages->last = (guint16) id;
  subimage.users = 1;
  subimage.pixels = mng_pnf_pixels_share (&subimage.pixels);
  *mng_pnf_subimages_get (subimages, subimages->last) = subimage;
  if (basis)
    mng_write_clon (out, basis, id);
  else
    mng_write_defi (out,
        &(MngDefi){ .id = id,
            .has_visible = TRUE,
            .has_concrete = TRUE,
            .concrete = TRUE });
  return TRUE;
}

void
mng_pnf_subimages_keep (MngPnfSubimages *subimages, guint16 id,
    const MngPnfSode *sode, GByteArray *out)
{
  if (sode->destination == PNF_TO_NOWHERE)
    return;
  if (id)
    mng_pnf_subimages_get (subimages, id)->users++;
  release (subimages, look_up (subimages->current, sode->destination_id), out);
  g_tree_insert (subimages->current, to_pointer (sode->destination_id),
      to_pointer (
          id | (sode->destination == PNF_TO_NEXT_FRAME ? FOR_NEXT_FRAME : 0)));
}

/* Empties @tree. Entries with any bit of @mask move on to `previous`. */
static void
release_or_carry_over (
    MngPnfSubimages *subimages, GTree *tree, guint mask, GByteArray *out)
{
  for (GTreeNode *node; (node = g_tree_node_first (tree));) {
    gpointer key = g_tree_node_key (node), value = g_tree_node_value (node);

    g_tree_remove (tree, key);
    if (GPOINTER_TO_UINT (value) & mask)
      g_tree_insert (subimages->previous, key, value);
    else
      release (subimages, (guint16) GPOINTER_TO_UINT (value), out);
  }
}

void
mng_pnf_subimages_end_frame (MngPnfSubimages *subimages, gboolean composite,
    gboolean is_needed, GByteArray *out)
{
  release_or_carry_over (subimages, subimages->previous, 0, out);
  release_or_carry_over (
      subimages, subimages->current, is_needed ? FOR_NEXT_FRAME : 0, out);
  if (composite || !is_needed) {
    release (subimages, subimages->last, out);
    subimages->last = 0;
  }
}
