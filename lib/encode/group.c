/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/group.h"

MngPlan *
mng_plan_new (guint n_layers)
{
  MngPlan *plan = g_new0 (MngPlan, 1);

  plan->layers = g_new0 (MngLayer, n_layers);
  plan->n_layers = n_layers;
  return plan;
}

void
mng_plan_free (MngPlan *plan)
{
  for (guint i = 0; i < plan->n_layers; i++)
    mng_layer_clear (&plan->layers[i]);
  g_free (plan->layers);
  g_free (plan);
}

static void
clear_picture (gpointer picture)
{
  mng_pixels_clear (picture);
}

MngGroup *
mng_group_new (MngGroup *before)
{
  MngGroup *group = g_new0 (MngGroup, 1);
  MngPixels last = { 0 };

  group->shots = g_array_new (FALSE, FALSE, sizeof (MngShot));
  group->pictures = g_array_new (FALSE, FALSE, sizeof (MngPixels));
  g_array_set_clear_func (group->pictures, clear_picture);
  if (before) {
    last = *mng_group_get_last_picture (before);
    mng_group_get_last_picture (before)->owned = NULL;
    group->first = before->first + before->shots->len;
  }
  g_array_append_val (group->pictures, last);
  return group;
}

void
mng_group_free (MngGroup *group)
{
  g_clear_pointer (&group->plan, mng_plan_free);
  g_array_unref (group->pictures);
  g_array_unref (group->shots);
  g_free (group);
}

gsize
mng_group_get_size (const MngGroup *group)
{
  const MngPixels *picture = mng_group_get_last_picture (group);

  return group->shots->len *
      (picture->stride * picture->size.height + sizeof (MngLayer));
}
