/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/model.h"

#include <math.h>
#include <string.h>

#include "support/writer.h"

#define N_OBJECTS 4
#define N_STEPS 70

typedef struct
{
  gint left, right, top, bottom;
} Box;

typedef struct
{
  Picture *picture;
  gint x, y;
  Box clip;
  gboolean visible;
} Object;

typedef struct
{
  GRand *rand;
  guint depth;
  GByteArray *file;
  GPtrArray *frames;
  Picture *canvas;
  Box whole, clip;
  Object objects[N_OBJECTS];
  guint mode, delay;
  gboolean started, has_layer;
  guint16 back[4];
  guint back_id;
  gboolean tiled;
  GByteArray *last_image; /* the chunks of object 0's */
} Model;

void
model_blend (guint16 *bottom, const guint16 *top, guint depth)
{
  double unit = depth == 8 ? 257 : 1, at = top[3] / 65535.,
         ab = (1 - at) * bottom[3] / 65535.;

  for (guint c = 0; c < 4 && top[3] > 0; c++) {
    double exact =
        c == 3 ? 65535 * (at + ab) : (at * top[c] + ab * bottom[c]) / (at + ab);

    /* The excess sends ties upward. */
    bottom[c] = (guint16) (unit * floor (exact / unit + 0.5 + 1e-10));
  }
}

static gint
pick (Model *model, gint least, gint most)
{
  return g_rand_int_range (model->rand, least, most + 1);
}

static gboolean
one_in (Model *model, gint n)
{
  return pick (model, 1, n) == 1;
}

static Box
pick_box (Model *model)
{
  Box box = model->whole;

  if (one_in (model, 4)) {
    box.left = pick (model, -2, box.right);
    box.top = pick (model, -2, box.bottom);
    box.right = pick (model, box.left, box.right + 2);
    box.bottom = pick (model, box.top, box.bottom + 2);
  }
  return box;
}

static gboolean
is_inside (Box box, gint x, gint y)
{
  return x >= box.left && x < box.right && y >= box.top && y < box.bottom;
}

static void
draw (Model *model, const Object *object, Box clip, gboolean tiled)
{
  gint width = (gint) object->picture->width,
       height = (gint) object->picture->height;

  for (gint y = 0; y < model->whole.bottom; y++) {
    for (gint x = 0; x < model->whole.right; x++) {
      gint u = x - object->x, v = y - object->y;

      if (is_inside (clip, x, y) && is_inside (object->clip, x, y) && u >= 0 &&
          v >= 0 && (tiled || (u < width && v < height)))
        model_blend (picture_at (model->canvas, x, y),
            picture_at (object->picture, u % width, v % height), model->depth);
    }
  }
}

static void
draw_background (Model *model)
{
  Box clip = model->started ? model->clip : model->whole;
  const Object *image = &model->objects[model->back_id];

  for (gint y = 0; y < model->whole.bottom; y++) {
    for (gint x = 0; x < model->whole.right; x++) {
      if (is_inside (clip, x, y))
        memcpy (
            picture_at (model->canvas, x, y), model->back, sizeof model->back);
    }
  }
  if (model->back_id && image->visible)
    draw (model, image, clip, model->tiled);
  model->started = TRUE;
}

static void
pass_delay (Model *model)
{
  if (model->delay > 0)
    g_ptr_array_add (model->frames, picture_copy (model->canvas));
}

static void
display (Model *model, const Object *object)
{
  if (!object->visible)
    return;
  if (!model->started || model->mode == 3 ||
      (model->mode == 4 && !model->has_layer))
    draw_background (model);
  draw (model, object, model->clip, FALSE);
  model->has_layer = TRUE;
  if (model->mode % 2 == 1)
    pass_delay (model);
}

static void
add_fram (Model *model, guint mode, guint delay)
{
  gboolean bare = model->mode >= 3 && !model->has_layer;
  Box clip = pick_box (model);

  if (bare)
    draw_background (model);
  if (bare || (model->has_layer && model->mode % 2 == 0))
    pass_delay (model);
  model->mode = mode;
  model->delay = delay;
  model->clip = clip;
  model->has_layer = FALSE;
  test_chunk (model->file, "FRAM", "bbbbbbwbwwww", mode, 0, 2, 0, 2, 0, delay,
      0, clip.left, clip.right, clip.top, clip.bottom);
}

/* Writes noise as IDAT and IEND, and first IHDR with @whole. */
static Picture *
add_pixels (Model *model, guint width, guint height, gboolean whole)
{
  Picture *picture = picture_new_transparent (width, height);
  TestImage image = { .width = width,
    .height = height,
    .depth = 8,
    .color_type = 6,
    .samples = picture->rgba };
  gboolean opaque = !one_in (model, 3);

  for (guint i = 0; i < 4 * width * height; i++) {
    gint value = pick (model, i % 4 == 3 ? -100 : 0, i % 4 == 3 ? 355 : 255);

    picture->rgba[i] =
        257 * (opaque && i % 4 == 3 ? 255 : CLAMP (value, 0, 255));
  }
  if (whole)
    test_ihdr (model->file, &image);
  test_idat (model->file, &image);
  test_chunk (model->file, "IEND", "");
  return picture;
}

static void
place (Model *model, guint id, gboolean full)
{
  Object *object = &model->objects[id];
  /* From there, tiles cover the frame. */
  gboolean at_origin = full || one_in (model, 2);

  object->x = at_origin ? 0 : pick (model, -3, model->whole.right);
  object->y = at_origin ? 0 : pick (model, -3, model->whole.bottom);
  object->clip = pick_box (model);
  object->visible = id == 0 || !one_in (model, 4);
}

static void
add_defi (Model *model, guint id)
{
  const Object *object = &model->objects[id];

  test_chunk (model->file, "DEFI", "hbbwwwwww", id, !object->visible, id != 0,
      object->x, object->y, object->clip.left, object->clip.right,
      object->clip.top, object->clip.bottom);
}

static void
add_image (Model *model, guint id, gboolean full)
{
  Object *object = &model->objects[id];
  gint excess = full && one_in (model, 3) ? 2 : 0;
  guint width = full ? model->whole.right + excess : pick (model, 1, 12);
  guint height = full ? model->whole.bottom + excess : pick (model, 1, 12);
  guint start;

  g_clear_pointer (&object->picture, picture_free);
  place (model, id, full);
  add_defi (model, id);
  start = model->file->len;
  object->picture = add_pixels (model, width, height, TRUE);
  if (id == 0)
    g_byte_array_append (g_byte_array_set_size (model->last_image, 0),
        model->file->data + start, model->file->len - start);
  display (model, object);
}

/* The same bytes as object 0's last image, mostly in the same place. */
static void
repeat_image (Model *model)
{
  if (one_in (model, 4))
    place (model, 0, FALSE);
  add_defi (model, 0);
  g_byte_array_append (
      model->file, model->last_image->data, model->last_image->len);
  display (model, &model->objects[0]);
}

static void
add_delta (Model *model, guint id)
{
  Picture *parent = model->objects[id].picture;
  gint x = pick (model, 0, (gint) parent->width - 1),
       y = pick (model, 0, (gint) parent->height - 1);
  guint width = pick (model, 1, MIN ((gint) parent->width - x, 9)),
        height = pick (model, 1, MIN ((gint) parent->height - y, 9));
  g_autoptr (Picture) block = NULL;

  test_chunk (model->file, "DHDR", "hbbwwww", id, 1, 4, width, height, x, y);
  block = add_pixels (model, width, height, FALSE);
  for (guint row = 0; row < height; row++)
    memcpy (picture_at (parent, x, y + row), picture_at (block, 0, row),
        (gsize) 8 * width);
  display (model, &model->objects[id]);
}

static void
add_back (Model *model, guint id)
{
  gboolean mandatory = !one_in (model, 3);

  model->back_id = one_in (model, 2) ? id : 0;
  model->tiled = one_in (model, 2);
  for (guint c = 0; c < 3; c++)
    model->back[c] = 257 * pick (model, 0, 255);
  model->back[3] = mandatory ? 65535 : 0;
  test_chunk (model->file, "BACK", model->back_id ? "hhhbhb" : "hhhb",
      model->back[0], model->back[1], model->back[2], 2 + mandatory, id,
      model->tiled);
}

static void
add_move (Model *model, guint id)
{
  Object *object = &model->objects[id];

  object->x =
      id == 1 ? pick (model, -1, 0) : pick (model, -3, model->whole.right);
  object->y =
      id == 1 ? pick (model, -1, 0) : pick (model, -3, model->whole.bottom);
  test_chunk (model->file, "MOVE", "hhbww", id, id, 0, object->x, object->y);
}

static void
add_clone (Model *model, guint id)
{
  guint source = id % (N_OBJECTS - 1) + 1;
  Object *object = &model->objects[id];

  picture_free (object->picture);
  *object = model->objects[source];
  object->picture = picture_copy (object->picture);
  test_chunk (model->file, "DISC", "h", id);
  test_chunk (model->file, "CLON", "hh", source, id);
  display (model, object);
}

static void
add_show (Model *model, guint id)
{
  Object *object = &model->objects[id];

  object->visible = !one_in (model, 6);
  test_chunk (model->file, "SHOW", "hhb", id, id, !object->visible);
  display (model, object);
}

static void
add_step (Model *model)
{
  static void (*const steps[]) (Model *, guint) = { add_delta, add_delta,
    add_delta, add_back, add_move, add_clone, add_show, add_show, add_show,
    add_show, add_show };
  guint id = pick (model, 1, N_OBJECTS - 1);

  if (one_in (model, 5)) {
    guint mode = pick (model, 1, 4);

    add_fram (model, mode, !one_in (model, 4));
  } else if (one_in (model, 7)) {
    id = one_in (model, 3) ? id : 0;
    add_image (model, id, id == 1 || one_in (model, 4));
    while (id == 0 && one_in (model, 2))
      repeat_image (model);
  } else if (model->last_image->len > 0 && one_in (model, 5)) {
    repeat_image (model);
  } else {
    steps[pick (model, 0, G_N_ELEMENTS (steps) - 1)](model, id);
  }
}

GByteArray *
model_make (guint32 seed, guint depth, GPtrArray *frames)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autoptr (GByteArray) last_image = g_byte_array_new ();
  Model model = { .rand = rand,
    .depth = depth,
    .frames = frames,
    .mode = 1,
    .delay = 1,
    .last_image = last_image };

  /* Past 64 pixels a side, the canvas tracks its damage in larger tiles. */
  model.whole.right =
      one_in (&model, 3) ? pick (&model, 60, 140) : pick (&model, 1, 20);
  model.whole.bottom = model.whole.right < 30 && one_in (&model, 2)
      ? pick (&model, 60, 140)
      : pick (&model, 1, 20);
  model.clip = model.whole;
  model.canvas =
      picture_new_transparent (model.whole.right, model.whole.bottom);
  model.file = test_mng_new (model.whole.right, model.whole.bottom, 10);
  /* Object 1 is a backdrop. */
  for (guint id = 1; id < N_OBJECTS; id++)
    add_image (&model, id, id == 1);
  for (guint n = 0; n < N_STEPS; n++)
    add_step (&model);
  add_fram (&model, 1, 1);
  add_image (&model, 0, FALSE);
  test_chunk (model.file, "MEND", "");
  for (guint id = 0; id < N_OBJECTS; id++)
    picture_free (model.objects[id].picture);
  picture_free (model.canvas);
  return model.file;
}
