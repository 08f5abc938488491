/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/writer.h"

#include <string.h>

#define TERM_REPEAT 3

void
mng_write_u8 (GByteArray *out, guint8 value)
{
  g_byte_array_append (out, &value, 1);
}

void
mng_write_u16 (GByteArray *out, guint16 value)
{
  guint16 big = GUINT16_TO_BE (value);

  g_byte_array_append (out, (const guint8 *) &big, sizeof big);
}

void
mng_write_u32 (GByteArray *out, guint32 value)
{
  guint32 big = GUINT32_TO_BE (value);

  g_byte_array_append (out, (const guint8 *) &big, sizeof big);
}

static void
write_rect (GByteArray *out, MngRect rect)
{
  mng_write_u32 (out, (guint32) rect.left);
  mng_write_u32 (out, (guint32) rect.right);
  mng_write_u32 (out, (guint32) rect.top);
  mng_write_u32 (out, (guint32) rect.bottom);
}

guint
mng_write_begin (GByteArray *out, guint32 type)
{
  guint start = out->len;

  mng_write_u32 (out, 0);
  mng_write_u32 (out, type);
  return start;
}

void
mng_write_end (GByteArray *out, guint start)
{
  guint32 length = GUINT32_TO_BE (out->len - start - MNG_CHUNK_HEAD);

  memcpy (out->data + start, &length, sizeof length);
  mng_write_u32 (out, mng_crc (0, out->data + start + 4, out->len - start - 4));
}

void
mng_write_chunk (
    GByteArray *out, guint32 type, const guint8 *data, gsize length)
{
  guint start = mng_write_begin (out, type);

  g_byte_array_append (out, data, (guint) length);
  mng_write_end (out, start);
}

void
mng_write_empty (GByteArray *out, guint32 type)
{
  mng_write_end (out, mng_write_begin (out, type));
}

void
mng_write_mhdr (GByteArray *out, const MngMhdr *mhdr)
{
  guint start = mng_write_begin (out, MNG_MHDR);

  mng_write_u32 (out, mhdr->width);
  mng_write_u32 (out, mhdr->height);
  mng_write_u32 (out, mhdr->ticks_per_second);
  mng_write_u32 (out, 0); /* layers */
  mng_write_u32 (out, 0); /* frames */
  mng_write_u32 (out, 0); /* play time */
  mng_write_u32 (out, mhdr->profile);
  mng_write_end (out, start);
}

void
mng_write_term (GByteArray *out, const MngTerm *term)
{
  guint start = mng_write_begin (out, MNG_TERM);

  if (term->repeats)
    mng_write_u8 (out, TERM_REPEAT);
  mng_write_u8 (out, term->action);
  if (term->repeats) {
    mng_write_u32 (out, term->delay);
    mng_write_u32 (out, term->count);
  }
  mng_write_end (out, start);
}

void
mng_write_fram (GByteArray *out, const MngFram *fram)
{
  mng_write_named_fram (out, fram, "");
}

void
mng_write_named_fram (GByteArray *out, const MngFram *fram, const char *name)
{
  guint start = mng_write_begin (out, MNG_FRAM);
  gboolean changes = fram->change_delay || fram->change_timeout ||
      fram->change_clip || fram->change_signals;

  if (fram->mode || changes || *name)
    mng_write_u8 (out, fram->mode);
  g_byte_array_append (out, (const guint8 *) name, (guint) strlen (name));
  if (changes) {
    mng_write_u8 (out, 0); /* ends the name */
    mng_write_u8 (out, fram->change_delay);
    mng_write_u8 (out, (guint8) (fram->change_timeout + 2 * fram->condition));
    mng_write_u8 (out, fram->change_clip);
    mng_write_u8 (out, fram->change_signals);
  }
  if (fram->change_delay)
    mng_write_u32 (out, fram->delay);
  if (fram->change_timeout)
    mng_write_u32 (out, fram->timeout);
  if (fram->change_clip) {
    mng_write_u8 (out, fram->relative ? 1 : 0);
    write_rect (out, fram->clip);
  }
  /* Writing one number more than are kept tells the reader that the list was
   * too long. */
  for (guint i = 0; i < MIN (fram->signals.count, MNG_MAX_SIGNALS + 1); i++)
    mng_write_u32 (out, fram->signals.numbers[i % MNG_MAX_SIGNALS]);
  mng_write_end (out, start);
}

void
mng_write_place (GByteArray *out, guint32 type, const MngPlace *place)
{
  guint start = mng_write_begin (out, type);

  mng_write_u16 (out, place->range.first);
  mng_write_u16 (out, place->range.last);
  mng_write_u8 (out, place->relative ? 1 : 0);
  if (type == MNG_CLIP) {
    write_rect (out, place->rect);
  } else {
    mng_write_u32 (out, (guint32) place->rect.left);
    mng_write_u32 (out, (guint32) place->rect.top);
  }
  mng_write_end (out, start);
}

void
mng_write_back (GByteArray *out, const MngBack *back)
{
  guint start = mng_write_begin (out, MNG_BACK);

  for (guint c = 0; c < 3; c++)
    mng_write_u16 (out, back->color[c]);
  mng_write_u8 (
      out, (back->color_mandatory ? 1 : 0) | (back->image_mandatory ? 2 : 0));
  if (back->image_id) {
    mng_write_u16 (out, back->image_id);
    mng_write_u8 (out, back->tiled ? 1 : 0);
  }
  mng_write_end (out, start);
}

void
mng_write_defi (GByteArray *out, const MngDefi *defi)
{
  guint start = mng_write_begin (out, MNG_DEFI);

  mng_write_u16 (out, defi->id);
  if (defi->has_visible)
    mng_write_u8 (out, defi->visible ? 0 : 1);
  if (defi->has_concrete)
    mng_write_u8 (out, defi->concrete ? 1 : 0);
  if (defi->has_location) {
    mng_write_u32 (out, (guint32) defi->x);
    mng_write_u32 (out, (guint32) defi->y);
  }
  if (defi->has_clip)
    write_rect (out, defi->clip);
  mng_write_end (out, start);
}

void
mng_write_clon (GByteArray *out, guint16 source, guint16 id)
{
  guint start = mng_write_begin (out, MNG_CLON);

  mng_write_u16 (out, source);
  mng_write_u16 (out, id);
  mng_write_end (out, start);
}

void
mng_write_disc (GByteArray *out, guint16 id)
{
  guint start = mng_write_begin (out, MNG_DISC);

  mng_write_u16 (out, id);
  mng_write_end (out, start);
}

void
mng_write_show (GByteArray *out, const MngShow *show)
{
  guint start = mng_write_begin (out, MNG_SHOW);

  mng_write_u16 (out, show->range.first);
  mng_write_u16 (out, show->range.last);
  mng_write_u8 (out, show->mode);
  mng_write_end (out, start);
}

void
mng_write_magn (GByteArray *out, const MngMagn *magn)
{
  guint start = mng_write_begin (out, MNG_MAGN);

  mng_write_u16 (out, magn->range.first);
  mng_write_u16 (out, magn->range.last);
  mng_write_u8 (out, magn->x.method);
  /* Method 0 ignores the factor, and a large one keeps the chunk from being
   * read in early libmng's layout. */
  mng_write_u16 (
      out, magn->x.method == MNG_MAGN_NONE ? G_MAXUINT16 : magn->x.inner);
  mng_write_u16 (out, magn->y.inner);
  mng_write_u16 (out, magn->x.first);
  mng_write_u16 (out, magn->x.last);
  mng_write_u16 (out, magn->y.first);
  mng_write_u16 (out, magn->y.last);
  mng_write_u8 (out, magn->y.method);
  mng_write_end (out, start);
}

void
mng_write_phyg (GByteArray *out, const MngAspect *aspect)
{
  guint start = mng_write_begin (out, MNG_pHYg);

  mng_write_u32 (out, aspect->den);
  mng_write_u32 (out, aspect->num);
  mng_write_u8 (out, 0); /* no unit */
  mng_write_end (out, start);
}

void
mng_write_cvas (GByteArray *out, const MngCvas *cvas)
{
  guint start = mng_write_begin (out, MNG_cvAS);

  if (cvas->resizes) {
    mng_write_u32 (out, cvas->width);
    mng_write_u32 (out, cvas->height);
  }
  mng_write_end (out, start);
}

void
mng_write_gama (GByteArray *out, guint32 gamma)
{
  guint start = mng_write_begin (out, MNG_gAMA);

  mng_write_u32 (out, gamma);
  mng_write_end (out, start);
}

void
mng_write_chrm (GByteArray *out, const guint32 chromaticities[8])
{
  guint start = mng_write_begin (out, MNG_cHRM);

  for (guint i = 0; i < 8; i++)
    mng_write_u32 (out, chromaticities[i]);
  mng_write_end (out, start);
}

void
mng_write_srgb (GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_sRGB);

  mng_write_u8 (out, 0);
  mng_write_end (out, start);
}
