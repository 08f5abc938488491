/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The fuzz targets. Each takes a plain file, and aborts if it finds a fault. */
#pragma once

#include "support/play.h"

/* The timeline: play, scan and seek, with input that comes bit by bit. */
void fuzz_parse (const guint8 *data, gsize size);
/* libmngplay's functions in any order, on every kind of input. */
void fuzz_api (const guint8 *data, gsize size);
/* The player with all its settings, seeks and threads. */
void fuzz_play (const guint8 *data, gsize size);
/* The checker. */
void fuzz_check (const guint8 *data, gsize size);
/* The renderer, on chunks that no demuxer has checked. */
void fuzz_chunks (const guint8 *data, gsize size);
/* The encoder and the muxer, on a clip that the bytes describe. Decoding must
 * give it back. */
void fuzz_encode (const guint8 *data, gsize size);
/* The muxer, on cuts of the file and on buffers that no demuxer has checked. */
void fuzz_mux (const guint8 *data, gsize size);
/* Both elements in a pipeline, with their properties, seeks and a viewer. */
void fuzz_elements (const guint8 *data, gsize size);
/* mng2video's copying, its conversions and --extract. */
void fuzz_tool (const guint8 *data, gsize size);
/* mng2video's readers of GIF, APNG, WebP and JPEG. Gives the number of their
 * messages. */
guint fuzz_footage (const guint8 *data, gsize size);
